#pragma once

#include "demucs/layers.hpp"

namespace acousma::demucs {

/// One of the two convolutional U-Nets. Each level shortens one axis fourfold: the frequencies of the
/// spectral branch, or the time of the temporal one.
class Branch {
public:
    enum class Domain { spectral, temporal };

    /// The channels of its input, and of each source in its output.
    static constexpr std::size_t channels_in(Domain domain) { return domain == Domain::spectral ? 4 : 2; }

    Branch(const Weights& network, const Shape& shape, Domain domain);
    Branch(const Branch&) = delete;
    Branch& operator=(const Branch&) = delete;
    ~Branch();

    /// What each level of the encoder gives.
    std::vector<Plane> encode(const Plane& input, const Progress& progress) const;

    /// Adds the sources to `output`. `levels` are from `encode`, with the transformer's output added to the
    /// last.
    void decode(std::vector<Plane> levels, Plane& output, const Progress& progress) const;

private:
    class Encoder;
    class Decoder;

    std::vector<Encoder> encoders_; // from the outermost level inwards
    std::vector<Decoder> decoders_; // likewise
    std::vector<float> embedding_;  // [frequency][channel], added after the first level; may be empty
};

} // namespace acousma::demucs
