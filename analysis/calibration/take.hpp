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

/// What one take tells about one loudspeaker.
struct SpeakerMeasurement {
    std::size_t channel = 0;
    std::string fault; ///< if not empty, the rest means nothing
    Arrival arrival;   ///< its time is the time of flight if `absolute`, and else off by a constant
    bool absolute = false;
    std::optional<Metres> by_brightness; ///< the distance by `apply_noise_method`, if the probe is noise

    std::shared_ptr<const ImpulseResponse> whole{};
    bool silent = false;            ///< if so, `fault` says that too
    bool subwoofer = false;         ///< it is marked as one, or it plays only bass
    bool by_one_microphone = false; ///< both sides of `arrival` come from that microphone
    /// The side whose microphone had inverted polarity, which has been corrected.
    std::optional<std::size_t> inverted_ear{};
    /// Another channel that cannot be told from this one. With two ears that is a `fault` too.
    std::optional<std::size_t> sounds_like{};
};

struct MeasurementOptions {
    bool swap_ears = false;
    bool one_will_do = false;              ///< accept a take with one microphone, or with one live channel
    std::vector<std::size_t> subwoofers{}; ///< channels
    MicrophoneCorrection correction{};
};

/// Measures each loudspeaker of a take. Throws `Error` for a fault of the whole take: clipping, noise, a dead
/// microphone or a missing part.
std::vector<SpeakerMeasurement> measure_speakers(const Take& take, const MeasurementOptions& how);

} // namespace acousma

// Deprecated names, for programs that still use them.
#include "analysis/calibration/whole_response.hpp"
#include "analysis/old_names/take.hpp"
