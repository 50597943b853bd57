#pragma once

#include "audio/core/clip.hpp"
#include "audio/core/progress.hpp"

namespace acousma {

enum class SoundModel {
    damped, ///< tracked damped sinusoids (Badeau and others, 2002, 2.2), for any sound
    // These are for one pitch at a time, and leave what has none as it is. See formants.hpp.
    fm,
    summation,
    filter,
};

struct Resynthesis {
    SoundModel model = SoundModel::damped;
    double semitones = 0; ///< the formant models transpose without moving the formants
    std::size_t formants = 12;
};

/// Resynthesises the mean of a clip's channels from a model, and pans the result as the clip was panned.
/// Throws `Error` if the clip lasts over 20 minutes.
SharedClip resynthesised(const Clip& clip, const Resynthesis& how, const Progress& progress = {});

// The same for a mono signal.
Buffer by_damped_sinusoids(std::span<const float> sound, int rate, double semitones,
                           const Progress& progress = {});
Buffer by_formants(const Buffer& mono, int rate, const Resynthesis& how, const Progress& progress = {});

} // namespace acousma
