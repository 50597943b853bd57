#pragma once

// Where a sound lies between the loudspeakers of a studio mix, from how its channels vary together.

#include "analysis/localisation/covariance.hpp"
#include "audio/core/samples.hpp"
#include "spatial/geometry/stereo.hpp"

namespace acousma {

/// Removes the delay, to the nearest sample, and the polarity of `cues`. The right channel is shifted
/// circularly, so that `with_cues` restores every sample.
inline Buffer without_cues(Buffer stereo, const ChannelCues& cues, int rate) {
    const auto right = stereo[1];
    const auto length = std::max<Frames>(std::ssize(right), 1);
    const Frames late = frames_in(abs(cues.delay), rate) % length;
    std::rotate(right.begin(), right.begin() + (cues.delay.value < 0 ? (length - late) % length : late),
                right.end());
    if (cues.inverted)
        std::ranges::transform(right, right.begin(), std::negate());
    return stereo;
}

inline Buffer with_cues(Buffer stereo, const ChannelCues& cues, int rate) {
    return without_cues(std::move(stereo), {-cues.delay, {}, cues.inverted}, rate);
}

inline Covariance image_of(const Buffer& stereo) {
    return {energy(stereo[0]), energy(stereo[1]), inner_product(stereo[0], stereo[1])};
}

/// The width of a stereo image: the range of pan positions, evenly filled, that would give the same
/// diffuseness. Gains spread over the angle s give (1 - sin(s) / s) / 2, which is about s^2 / 12.
inline Degrees width_of(const Covariance& image) {
    const double sweep = image.trace() > 0 ? std::sqrt(12 * std::max(image.diffuseness(), 0.0)) : 0;
    const double edge = (pi / 2 - std::min(sweep, pi / 2)) / 2;
    return pan_azimuth(std::cos(edge), std::sin(edge)) * 2;
}

/// The centre of a stereo image: its principal axis, moved inwards if its width would otherwise reach beyond
/// the loudspeakers.
inline Degrees middle_of(const Covariance& image) {
    const double angle = std::atan2(2 * std::max(image.cross.real(), 0.0), image.left - image.right) / 2;
    const Degrees room = std::max(stereo_half_width - width_of(image) * 0.5, Degrees{0});
    return image.trace() > 0 ? std::clamp(pan_azimuth(std::cos(angle), std::sin(angle)), -room, room)
                             : Degrees{0};
}

} // namespace acousma
