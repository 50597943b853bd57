#pragma once

// What the network does between its matrix products, for the widest vectors that the processor has.

#include "demucs/matrix.hpp"

#include <algorithm>
#include <cstdint>

namespace acousma::demucs {

struct Moments {
    double count = 0;
    double sum = 0;
    double squares = 0;

    void take(std::span<const float> values);
    double mean() const { return sum / count; }
    double variance() const { return std::max(squares / count - mean() * mean(), 0.0); }
};

void copy_block(View<const float> from, View<float> to);

/// Rounds to bfloat16.
void copy_block(View<const float> from, View<std::uint16_t> to);

void add_block(View<const float> from, View<float> to);

/// x Φ(x), with the error function.
void gelu(std::span<float> values);

/// A gain and an offset for each column.
struct Affine {
    std::span<const float> gains;
    std::span<const float> offsets;
};

void apply_affine(Affine affine, View<float> values);

/// Gives each row a mean of 0 and a variance of 1, and then applies `affine`.
void layer_norm(View<const float> from, Affine affine, View<float> to);
inline constexpr float norm_epsilon = 1e-5F;

/// The gated linear unit: the first half of each row times the sigmoid of the second.
void glu(View<const float> from, View<float> to);

/// Adds that unit of `from` after `affine`.
void add_glu(View<const float> from, Affine affine, View<float> to);

/// The softmax of each row, taken a few columns at a time (Milakov and Gimelshein, 2018).
struct RunningSoftmax {
    float highest = -1e30F;
    float total = 0; ///< of the weights so far
    float decay = 0; ///< what the last step has multiplied the earlier weights by
};

/// Replaces each of the next `scores`, which are logarithms to base 2, by its weight.
void weigh_scores(View<float> scores, std::span<RunningSoftmax> rows);

/// sums = sums * decay + more, with the decay of each row.
void add_weighted(View<const float> more, std::span<const RunningSoftmax> rows, View<float> sums);

} // namespace acousma::demucs
