#pragma once

// The peak of the waveform that a converter draws between the samples (ITU-R BS.1770, annex 2).

#include "audio/core/clip.hpp"

namespace acousma {

/// How many samples on either side the interpolation needs.
inline constexpr std::size_t true_peak_margin = 16;

/// The largest magnitude at four times the rate, leaving out a margin at each end. A peak that cannot reach
/// `at_least` is not looked for, and that is returned.
float true_peak(std::span<const float> samples, float at_least = 0) noexcept;

/// Holds the true peak of a whole sound under a ceiling, with one gain for all channels. It knows the sound
/// in advance, so it adds no delay.
class TruePeakLimiter {
public:
    /// Reads all of it.
    explicit TruePeakLimiter(SharedClip sound);

    struct Limited {
        SharedClip sound;
        Decibels reduction; ///< the most that was taken off
    };

    Limited with_gain(Decibels gain, Decibels ceiling) const;

private:
    SharedClip sound_;
    std::vector<float> peaks_; // of each step of a few frames
};

} // namespace acousma
