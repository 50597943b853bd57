#pragma once

#include "demucs/layers.hpp"

namespace acousma::demucs {

/// The cross-domain transformer between the encoders and the decoders. In turn, each branch's tokens attend
/// to themselves and to the other's.
class Transformer {
public:
    Transformer(const Weights& network, const Shape& shape);
    Transformer(const Transformer&) = delete;
    Transformer& operator=(const Transformer&) = delete;
    ~Transformer();

    /// Adds its outputs to its inputs, which are the innermost level of each encoder.
    void add_to(Plane& spectral, Plane& temporal, const Progress& progress) const;

private:
    class Layer;
    struct Side;

    Shape shape_;
    std::vector<Side> sides_; // spectral, then temporal
};

} // namespace acousma::demucs
