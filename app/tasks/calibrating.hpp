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

/// `session` with one more take, which is played and recorded now. Throws `Error`, and before any sound if
/// the session's options rule the take out.
CalibrationSession with_take(CalibrationSession session, TakeRequest request, const Progress& progress);

/// Takes that another program has recorded.
struct TakeFiles {
    std::filesystem::path probe;
    std::filesystem::path ahead;
    std::filesystem::path turned{};          ///< may be empty
    std::optional<std::size_t> microphone{}; ///< the channel, from 1, of a single one in a take that has more
    std::optional<std::size_t> loopback{};   ///< the channel of a loopback beside that microphone
};
CalibrationSession session_from_files(const TakeFiles& files);

/// Throws `Error` if the takes cannot be made sense of.
inline Room room_of(const CalibrationSession& session) {
    return measure_room(*session.takes, session.options);
}

} // namespace acousma
