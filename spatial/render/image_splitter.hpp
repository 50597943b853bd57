#pragma once

#include "audio/core/buffer.hpp"
#include "audio/spectrum/fft.hpp"
#include "spatial/geometry/stereo.hpp"

#include <vector>

namespace acousma {

/// Splits a stereo sound, bin by bin, into what lies along its own direction and what lies to either side.
///
/// No fixed matrix can do this: one that makes a point of the middle must play a sound of the left channel in
/// opposite polarities. Here a sound that is panned between the middle and one side is shared between those
/// two alone, in phase, and with the power that it had. The idea is that of Avendano and Jot, "A
/// Frequency-Domain Approach to Multichannel Upmix", 2004.
///
/// Frames are two hops long. It allocates only when it is built.
class ImageSplitter {
public:
    /// The channels of the result. The first two are the input.
    enum Channel { recorded_left, recorded_right, left, middle, right, count };

    /// `axis` holds the gains with which a sound of the middle reaches the two channels. The delay and the
    /// polarity of `cues` are taken out first.
    ImageSplitter(std::array<double, 2> axis, const ChannelCues& cues, int rate, std::size_t hop);

    /// Takes a hop of stereo, and returns the one before it. That is valid until the next call.
    const Buffer& take(const Buffer& hop) noexcept;

private:
    void split_spectrum() noexcept;

    std::array<float, 2> axis_;
    std::array<std::size_t, 2> delays_; // of each channel, in frames
    float polarity_;                    // of the right
    std::vector<float> window_;
    Buffer past_;             // a frame, and the longer delay before it
    std::array<Fft, 3> work_; // mid and side on the way in; left, middle and right on the way out
    Buffer powers_;           // of mid, of side and across them, with a bin of silence at each end
    Buffer overlap_;
    Buffer result_;
};

} // namespace acousma
