#pragma once

#include "analysis/songs/activations.hpp"

#include <memory>

namespace acousma::layers {

class WeightMatrix;

/// With `automatic`, matrix products are done in 16-bit integers where the processor is faster at those.
enum class Precision { full, automatic };

/// The convolution of `add_convolution` with a quarter of the multiplications, by Winograd's minimal
/// filtering F(4x4, 3x3) (Lavin and Gray, 2016). As with an FFT, a tile of 4 frames by 4 rows and its border
/// are transformed, multiplied point by point with the transformed kernel, and transformed back.
///
/// The channels, in and out, are multiples of `matrix_column_multiple`. The rows are a multiple of 4. It uses
/// every core.
class TiledConvolution {
public:
    /// `kernel` is [frame, row, channel in][channel out], with 3 frames, `dilation` apart, by 3 rows.
    TiledConvolution(const Matrix& kernel, std::size_t dilation, Precision precision = Precision::full);

    /// Adds the convolution of `in` to `out`, which is another plane of as many frames and rows.
    void add(const Activations& in, Activations& out) const;

    /// The convolution plus each channel's `bias`, with what is negative set to zero.
    Activations rectified(const Activations& in, std::span<const float> bias) const;

private:
    std::shared_ptr<const std::vector<WeightMatrix>> kernel_; // [point][channel in][channel out]
    std::size_t dilation_;
};

} // namespace acousma::layers
