#pragma once

#include "analysis/separation/separator.hpp"
#include "demucs/branch.hpp"
#include "demucs/transformer.hpp"

namespace acousma::demucs {

/// One network: a U-Net on the waveform and one on the complex spectrogram, joined at the bottom by a
/// transformer. Each source is the sum of what the two give.
class Network {
public:
    /// Throws what `tensors` throws.
    Network(const Shape& shape, const TensorSource& tensors, Precision precision)
        : Network(shape, Weights(tensors, factors_for(precision))) {}

    const Shape& shape() const noexcept { return shape_; }

    /// Each source of one stereo segment. It runs on the calling thread alone, and several may call it at
    /// once. It reports every few milliseconds.
    Stems separate(const Buffer& segment, const Progress& progress) const;

private:
    Network(const Shape& shape, const Weights& weights);

    Shape shape_;
    Branch spectral_;
    Branch temporal_;
    Transformer transformer_;
};

} // namespace acousma::demucs
