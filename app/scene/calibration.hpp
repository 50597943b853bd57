#pragma once

#include "analysis/calibration/inspection.hpp"

#include <map>
#include <memory>

namespace acousma {

/// A take in which the probe was played through a layout's corrections.
struct VerifyingTake {
    SeatTake take;
    Layout through;
};

/// The name of every layout that comes of a simulation, by which it is told from a real one.
inline constexpr const char* simulated_layout_name = "Simulated hall";

/// Everything that a calibration is worked out from. It is cheap to copy, because the takes are shared.
struct CalibrationSession {
    std::shared_ptr<const std::vector<SeatTake>> takes{}; ///< null until there is one
    RoomOptions options{};
    std::map<std::size_t, Position> moved{}; ///< by channel: where the user says a loudspeaker really is
    std::string date{};                      ///< ISO 8601, in UTC
    std::string output_device{};
    std::string input_device{};
    TargetCurve target{"flat"};
    std::shared_ptr<const VerifyingTake> verifying{};
    std::optional<Layout> simulated{}; ///< the plan of the `SimulatedHall` that stands in for a real one

    friend bool operator==(const CalibrationSession&, const CalibrationSession&) = default;

    /// A take of all loudspeakers replaces those in its pose at its seat. One facing ahead at the first seat
    /// starts afresh.
    void add(Take take, bool of_all, ProbeVersion version = ProbeVersion::one_level, std::size_t seat = 0);

    /// How many have been measured.
    std::size_t seats() const;
    void remove_last_seat();

    /// Sets `RoomOptions::layout` and `into`.
    void set_layout(std::optional<Layout> layout, bool into);
};

/// The measured layout, with the user's corrections. Throws `Error` if a loudspeaker has a fault.
Layout proposed_layout(const CalibrationSession& session, const Room& room);

/// Without the responses at the ears, which are large.
Layout without_ears(Layout layout);

/// `measured`, with what calibration cannot tell kept from the layout in use: elevations, the crossover,
/// where subwoofers stand, and those that were not measured.
Layout calibrated(Layout measured, const std::optional<Layout>& in_use);

} // namespace acousma
