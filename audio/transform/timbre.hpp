#pragma once

#include "audio/core/clip.hpp"
#include "audio/transform/transform.hpp"

namespace acousma {

/// The two layers of a sound. Transposition moves only the pitched one.
enum class Layer {
    whole,
    pitched,  ///< every region of the spectrogram that has partials in it
    unpitched ///< the regions that are as flat as noise: breath, cymbals, attacks
};

/// One layer of a clip, with the brightness and the balance of noise that `transform` asks for. Both
/// channels get one gain, so the stereo image stays. It is worked out as it is read.
SharedClip shaped(SharedClip clip, const Transform& transform, Layer layer);

} // namespace acousma
