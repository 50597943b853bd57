#pragma once

#include "audio/core/buffer.hpp"

#include <array>

namespace acousma {

/// How data is embedded inaudibly in one frame of a stereo mix (Gerzon and Craven, 1995). Each sample is
/// rounded to the nearest value that has the wanted low bits. Noise shaping feeds the rounding error back, so
/// that its spectrum follows the masking threshold.
struct EmbeddingParameters {
    static constexpr int deepest = 6;
    static constexpr std::size_t order = 24;
    using Filter = std::array<double, order>; ///< taps on the past errors, the latest first

    int depth = 1; ///< bits in each sample
    std::array<Filter, 2> feedback{};
};

/// The parameters for each `frame` samples of `mix`, which has `margin` samples of context at either end. The
/// error stays 12 dB under the masking threshold and 46 dB under the frame's level. One bit per sample is
/// always embedded, since that is no louder than dither.
std::vector<EmbeddingParameters> embedding_parameters(const Buffer& mix, std::size_t margin,
                                                      std::size_t frame, int rate, int deepest);

} // namespace acousma
