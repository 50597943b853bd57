#pragma once

#include "analysis/calibration/arrival.hpp"
#include "analysis/calibration/impulse_response.hpp"
#include "analysis/calibration/microphone_correction.hpp"
#include "analysis/calibration/probe.hpp"

#include <memory>
#include <string>

namespace acousma {

/// One recording of a probe, through microphones in the ears or through one measuring microphone.
struct Take {
    Probe probe;
    std::vector<std::size_t> channels; ///< the output that each of the probe's loudspeakers was on
    bool turned = false;               ///< the head was turned about 90 degrees to the left
    int rate = 0;
    Buffer recording; ///< left, right, and if there is a third, a loopback of the first loudspeaker
    std::size_t microphones = 2; ///< if 1, the recording lacks its right channel
};

/// One loudspeaker in one take.
struct SpeakerMeasurement {
    std::size_t channel = 0;
    std::string fault; ///< if not empty, the rest means nothing
    Arrival arrival;   ///< its time is the time of flight if `absolute`, and else off by a constant
    bool absolute = false;
    std::optional<Metres> by_brightness; ///< the distance by the paper's method, for a probe of noise

    std::shared_ptr<const ImpulseResponse> whole{};
    bool silent = false;            ///< which is its fault
    bool subwoofer = false;         ///< it was said to be one, or it plays only bass
    bool by_one_microphone = false; ///< both sides of `arrival` are that one
    std::optional<std::size_t>
        inverted_ear{}; ///< the side whose microphone opposed the other; it is put right
    std::optional<std::size_t>
        sounds_like{}; ///< another channel that one microphone cannot tell from this one
};

struct MeasurementOptions {
    bool swap_ears = false;
    bool one_will_do = false; ///< a take with one microphone, or of which only one channel hears, is no fault
    std::vector<std::size_t> subwoofers{}; ///< channels
    MicrophoneCorrection correction{};
};

/// Throws `Error` for a fault of the whole take: clipping, noise, a dead microphone, a missing part.
std::vector<SpeakerMeasurement> measure_speakers(const Take& take, const MeasurementOptions& how);

} // namespace acousma

// Deprecated names, for programs that still use them.
#include "analysis/calibration/whole_response.hpp"
#include "analysis/old_names/take.hpp"
