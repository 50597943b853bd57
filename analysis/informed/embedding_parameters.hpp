#pragma once

#include "audio/core/buffer.hpp"

#include <array>

namespace acousma {

/// How one frame of a stereo mix can take data unheard (Gerzon and Craven, 1995). Each sample moves to the
/// nearest value with the wanted low bits, and the error is fed back so that it follows the masking
/// threshold.
struct EmbeddingParameters {
    static constexpr int deepest = 6;
    static constexpr std::size_t order = 24;
    using Filter = std::array<double, order>; ///< on the errors before, the latest first

    int depth = 1; ///< bits in each sample
    std::array<Filter, 2> feedback{};
};

/// One for each `frame` samples of `mix`, between `margin` samples of context at either end. The error
/// stays 12 dB under the masks and 46 dB under the frame; one bit, which is as loud as dither, always goes
/// in.
std::vector<EmbeddingParameters> embedding_parameters(const Buffer& mix, std::size_t margin,
                                                      std::size_t frame, int rate, int deepest);

} // namespace acousma
