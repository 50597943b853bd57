#pragma once

#include "app/engine/measurement.hpp"
#include "app/scene/calibration.hpp"

#include <filesystem>

namespace acousma {

/// What to measure, and how.
struct TakeRequest {
    Wiring wiring;
    std::vector<std::size_t> channels;
    Excitation excitation = Excitation::sweep;
    bool turned = false;
    bool of_all = true; ///< and not of a loudspeaker or two again
};

/// `session` with one more take, which is played and recorded now. Throws `Error`.
CalibrationSession with_take(CalibrationSession session, TakeRequest request, const Progress& progress);

/// From takes that another program has recorded. `turned` may be empty.
CalibrationSession session_from_files(const std::filesystem::path& probe, const std::filesystem::path& ahead,
                                      const std::filesystem::path& turned);

/// Throws `Error` if the takes cannot be made sense of.
inline Room room_of(const CalibrationSession& session) {
    return measure_room(*session.takes, session.options);
}

} // namespace acousma
