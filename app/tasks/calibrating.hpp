#pragma once

#include "app/engine/measurement.hpp"
#include "app/scene/calibration_result.hpp"

#include <filesystem>

namespace acousma {

/// What to measure, and how.
struct TakeRequest {
    Wiring wiring;
    std::vector<std::size_t> channels;
    Excitation excitation = Excitation::sweep;
    bool turned = false;
    bool of_all = true; ///< and not of a loudspeaker or two again
    std::size_t seat = 0;
};

/// `session` with one more take, which is played and recorded now, or made at once in the session's simulated
/// hall. Throws `Error`, and before any sound if the session's options rule the take out.
CalibrationSession with_take(CalibrationSession session, TakeRequest request, const Progress& progress);

/// The same with a take that verifies a layout.
CalibrationSession with_verifying_take(CalibrationSession session, Wiring wiring, const Layout& through,
                                       const Progress& progress);

/// A session without takes in a hall that is simulated after `plan`.
CalibrationSession simulated_session(const Layout& plan);

/// Takes that another program has recorded.
struct TakeFiles {
    std::filesystem::path probe;
    std::filesystem::path ahead;
    std::filesystem::path turned{};          ///< may be empty
    std::optional<std::size_t> microphone{}; ///< the channel, from 1, of a single one in a take that has more
    std::optional<std::size_t> loopback{};   ///< the channel of a loopback beside that microphone
    std::vector<std::filesystem::path> seats{}; ///< from the second on
};
CalibrationSession session_from_files(const TakeFiles& files);

/// The take `files.ahead`, of a probe that `ProbePlayer` put through that layout.
VerifyingTake verifying_take_from_files(const TakeFiles& files, const Layout& through);

} // namespace acousma
