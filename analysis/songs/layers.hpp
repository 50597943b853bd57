#pragma once

// The layers of `SongNetwork`, each the twin of a class in tools/parts/network.py. Nearly all work is
// matrix products, a frame, a row or some tiles to each task, so results do not depend on the thread count.

#include "analysis/songs/tiled_convolution.hpp"

namespace acousma::layers {

/// Hands out weights in the order in which they were exported. Throws `Error` if they run out.
class Weights {
public:
    explicit Weights(std::span<const float> all) : left_(all) {}

    Matrix take(std::size_t rows, std::size_t columns);
    bool used_up() const noexcept { return left_.empty(); }

private:
    std::span<const float> left_;
};

/// Adds to frame `t` of `out` a convolution of 3 frames, `dilation` apart, by 3 rows.
void add_convolution(const Activations& in, const Matrix& kernel, std::size_t dilation, std::size_t t,
                     Activations& out);

/// A matrix and a bias on each row by itself.
class Dense {
public:
    Dense(Weights& weights, std::size_t width, std::size_t outputs);

    /// Takes as many of a frame's rows as fill `out`.
    void operator()(std::span<const float> frame, std::span<float> out) const;

private:
    std::shared_ptr<const WeightMatrix> matrix_;
    Matrix bias_;
};

/// Two convolutions, added to their input.
class Local {
public:
    Local(Weights& weights, std::size_t width, std::size_t dilation = 1)
        : first_(weights.take(9 * width, width), dilation, Precision::automatic),
          bias_(weights.take(1, width)), second_(weights.take(9 * width, width), 1, Precision::automatic) {}

    void operator()(Activations& plane) const;

private:
    TiledConvolution first_;
    Matrix bias_;
    TiledConvolution second_;
};

/// Two dense layers over all rows of each channel and frame, added to their input.
class Across {
public:
    Across(Weights& weights, std::size_t length)
        : first_(weights.take(hidden, length)), second_(weights.take(length, hidden)) {}

    void operator()(Activations& plane) const;

private:
    static constexpr std::size_t hidden = 48;

    Matrix first_;
    Matrix second_;
};

/// Scaled dot-product attention along one axis, added to its input.
class Attention {
public:
    enum Axis { along_rows, along_frames };
    static constexpr std::size_t head_width = 32;

    Attention(Weights& weights, std::size_t width, Axis axis);

    void operator()(Activations& plane) const;

private:
    /// `sequence` is [place][channel].
    void attend(MatrixView<float> sequence, std::size_t length) const;

    std::shared_ptr<const WeightMatrix> first_;
    std::shared_ptr<const WeightMatrix> second_;
    Axis axis_;
};

/// Replaces `values` by their exponentials, scaled to add up to 1.
void softmax(std::span<float> values);

} // namespace acousma::layers
