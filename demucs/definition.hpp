#pragma once

// Hybrid Transformer Demucs: S. Rouard, F. Massa and A. Défossez, "Hybrid Transformers for Music Source
// Separation", ICASSP 2023. Weights go by the names that its makers' files give them.

#include <functional>
#include <string>
#include <vector>

namespace acousma::demucs {

enum class Precision {
    automatic, ///< products in bfloat16 if the processor has instructions for that
    full,      ///< 32-bit floats throughout
};

/// What may differ between networks. The defaults are the makers'.
struct Shape {
    std::vector<std::string> sources;
    int rate = 44100;
    std::size_t segment = 441000; ///< in frames
    std::size_t window = 4096;

    std::size_t depth = 4;     ///< levels of the encoder, and of the decoder
    std::size_t channels = 48; ///< at the first level
    std::size_t growth = 2;    ///< from level to level
    float embedding_gain = 2;  ///< of the frequency embedding; 0 if there is none

    bool residual_encoder = true; ///< where there are residual branches (DConv)
    bool residual_decoder = false;
    std::size_t residual_depth = 2;
    double residual_compression = 8;

    std::size_t bottom_channels = 0; ///< the transformer's width; 0 for that of the last level
    std::size_t transformer_layers = 5;
    std::size_t heads = 8;
    double hidden_scale = 4;
    double longest_period = 10000; ///< of the positional encodings
    float position_gain = 1;

    std::size_t channels_at(std::size_t level) const {
        return level == 0 ? channels : growth * channels_at(level - 1);
    }
    std::size_t width() const { return bottom_channels > 0 ? bottom_channels : channels_at(depth - 1); }
};

/// Gives a tensor's values in row-major order. Throws `Error` unless there is one of that name and size.
using TensorSource =
    std::function<std::vector<float>(const std::string& name, const std::vector<std::size_t>& size)>;

} // namespace acousma::demucs
