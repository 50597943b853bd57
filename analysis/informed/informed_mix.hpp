#pragma once

#include "analysis/informed/packet.hpp"
#include "audio/core/clip.hpp"
#include "audio/core/progress.hpp"

namespace acousma {

struct NamedStem {
    std::string name;
    SharedClip clip; ///< stereo; all of one rate
};

struct MixReport {
    Decibels gain; ///< 0 unless the sum would have clipped
    double kilobits_a_second = 0;
    Decibels mark_below_mix;
    Decibels mean_noise_to_mask; ///< over every band of every frame; under 0 is masked
    double share_unmasked = 0;   ///< of those bands
};

/// Receives the next stretch of the mix, already rounded to 16 bits, and the packet embedded in it. The
/// packet is empty for silence.
using MixSink = std::function<void(const Buffer& samples, std::string_view packet)>;

/// Sums stems into a mix, and embeds the side information that separates them again, at no more than
/// `most_kilobits` a second. Throws `Error` if the mix is too quiet or too short to hide it.
MixReport make_informed_mix(const std::vector<NamedStem>& stems, double most_kilobits, const MixSink& sink,
                            const Progress& progress = {});

} // namespace acousma
