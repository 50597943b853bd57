#pragma once

#include "analysis/calibration/room.hpp"

#include <map>
#include <memory>

namespace acousma {

/// Everything that a calibration is worked out from. It is cheap to copy, because the takes are shared.
struct CalibrationSession {
    std::shared_ptr<const std::vector<Take>> takes{}; ///< null until there is one
    RoomOptions options{};
    std::map<std::size_t, Position> moved{}; ///< by channel: where the user says a loudspeaker really is
    std::string date{};                      ///< ISO 8601, in UTC
    std::string output_device{};
    std::string input_device{};

    friend bool operator==(const CalibrationSession&, const CalibrationSession&) = default;

    /// A take of all loudspeakers replaces those in its pose, and one facing ahead starts afresh.
    void add(Take take, bool of_all);

    /// Sets `RoomOptions::layout` and `into`.
    void set_layout(std::optional<Layout> layout, bool into);
};

/// The measured layout, with the user's corrections. Throws `Error` if a loudspeaker has a fault.
Layout proposed_layout(const CalibrationSession& session, const Room& room);

/// `measured`, with what calibration cannot tell kept from the layout in use: elevations, the crossover,
/// where subwoofers stand, and those that were not measured.
Layout calibrated(Layout measured, const std::optional<Layout>& in_use);

} // namespace acousma
