#include "analysis/songs/song_network.hpp"

#include "analysis/songs/layers.hpp"
#include "analysis/songs/weight_matrix.hpp"
#include "audio/core/error.hpp"
#include "audio/core/fast_math.hpp"
#include "audio/core/parallel.hpp"
#include "audio/core/samples.hpp"
#include "audio/core/vectorised.hpp"

namespace acousma {
namespace {

using layers::Activations;
using Layer = std::function<void(Activations&)>;

constexpr std::size_t top_rows = song_cell_count / 2;           // a row is two cells
constexpr std::array<std::size_t, 3> frame_strides = {2, 2, 1}; // to the next level; rows are always halved
constexpr std::size_t row_inputs = 2 * song_input_count;
constexpr std::size_t entry_width = rounded_up(row_inputs, matrix_column_multiple);

Layer in_turn(std::vector<Layer> steps) {
    return [steps = std::move(steps)](Activations& plane) {
        for (const Layer& step : steps)
            step(plane);
    };
}

/// Adds a learnt vector to each row, which encodes its frequency.
Layer positional_embedding(layers::Matrix places) {
    return [places](Activations& plane) {
        for (std::size_t t = 0; t < plane.frames(); ++t)
            add_scaled(places.values, 1, plane[t]);
    };
}

/// Goes down a level, runs `inner` there, and adds what comes back up. `down` has rows, and `up` columns, for
/// each of `stride` frames.
Layer descent(layers::Matrix down, Layer inner, layers::Matrix up, std::size_t stride) {
    const std::size_t pair = up.columns / stride; // the channels of two rows
    std::vector<layers::WeightMatrix> downs;
    std::vector<layers::WeightMatrix> ups;
    for (std::size_t i = 0; i < stride; ++i) {
        const std::size_t size = pair * down.columns;
        downs.emplace_back(layers::Matrix{down.values.subspan(i * size, size), down.columns},
                           layers::Precision::automatic);
        Table<float> columns(down.columns, pair);
        for (std::size_t row = 0; row < columns.rows(); ++row)
            std::copy_n(up.from(row, i * pair).first, pair, columns[row].begin());
        ups.emplace_back(layers::Matrix{columns.cells(), pair}, layers::Precision::automatic);
    }
    return [stride, downs = std::move(downs), ups = std::move(ups),
            inner = std::move(inner)](Activations& plane) {
        Activations coarse(plane.frames() / stride, plane.rows() / 2, downs[0].columns());
        parallel_for(coarse.frames(), [&](std::size_t t) {
            for (std::size_t i = 0; i < stride; ++i)
                downs[i].multiply(plane[stride * t + i], coarse[t], true);
        });
        inner(coarse);
        parallel_for(plane.frames(),
                     [&](std::size_t t) { ups[t % stride].multiply(coarse[t / stride], plane[t], true); });
    };
}

/// The first convolution, with weights of zero for the channels that `entry_width` adds.
layers::TiledConvolution entry_convolution(const layers::Matrix& kernel) {
    const std::size_t tap_size = kernel.values.size() / 9;
    Table<float> padded(9, entry_width * kernel.columns);
    for (std::size_t tap = 0; tap < padded.rows(); ++tap)
        std::ranges::copy(kernel.values.subspan(tap * tap_size, tap_size), padded[tap].begin());
    return {{padded.cells(), kernel.columns}, 1, layers::Precision::automatic};
}

/// `layers::softmax` of each cell's and channel's four parts.
ACOUSMA_VECTORISED void softmax_over_parts(std::span<float> values) {
    static_assert(part_count == 4);
    for (std::size_t i = 0; i < values.size() / 4; ++i) {
        float* const four = &values[4 * i];
        const float highest = std::max(std::max(four[0], four[1]), std::max(four[2], four[3]));
        const std::array powers{fast_exp(four[0] - highest), fast_exp(four[1] - highest),
                                fast_exp(four[2] - highest), fast_exp(four[3] - highest)};
        const float scale = 1 / (powers[0] + powers[1] + powers[2] + powers[3]);
        for (std::size_t k = 0; k < 4; ++k)
            four[k] = scale * powers[k];
    }
}

/// One level, and within it all those below.
Layer level(layers::Weights& weights, const SongNetwork::Widths& widths, std::size_t depth) {
    const std::size_t width = widths[depth];
    const std::size_t rows = top_rows >> depth;
    std::vector<Layer> steps{positional_embedding(weights.take(rows, width))};
    if (depth == frame_strides.size()) {
        for (const std::size_t dilation : {2, 4}) {
            steps.emplace_back(layers::Attention(weights, width, layers::Attention::along_rows));
            steps.emplace_back(layers::Attention(weights, width, layers::Attention::along_frames));
            steps.emplace_back(layers::Local(weights, width, dilation));
        }
        return in_turn(std::move(steps));
    }
    steps.emplace_back(layers::Local(weights, width));
    steps.emplace_back(layers::Across(weights, rows));
    const std::size_t stride = frame_strides[depth];
    const layers::Matrix down = weights.take(stride * 2 * width, widths[depth + 1]);
    Layer inner = level(weights, widths, depth + 1);
    steps.push_back(
        descent(down, std::move(inner), weights.take(widths[depth + 1], stride * 2 * width), stride));
    steps.emplace_back(layers::Local(weights, width));
    return in_turn(std::move(steps));
}

} // namespace

struct SongNetwork::Layers {
    std::size_t width;
    layers::TiledConvolution entry;
    Layer levels;
    layers::Dense shares;
    layers::Dense taps;
};

SongNetwork::SongNetwork(Widths widths, std::vector<float> weights) : weights_(std::move(weights)) {
    for (const std::size_t width : widths)
        if (width == 0 || width > 1024 || width % matrix_column_multiple != 0 ||
            widths.back() % layers::Attention::head_width != 0)
            throw Error("this model's layers are of a size that cannot be run");
    layers::Weights supply(weights_);
    layers_ = std::make_unique<Layers>(Layers{widths[0],
                                              entry_convolution(supply.take(9 * row_inputs, widths[0])),
                                              level(supply, widths, 0),
                                              {supply, widths[0], 2 * 2 * part_count},
                                              {supply, widths[0], 2 * part_count * song_neighbours}});
    if (!supply.used_up())
        throw Error("this model has too many weights for its size");
}

SongNetwork::~SongNetwork() = default;

SongFilter SongNetwork::filter_for(const Table<float>& inputs) const {
    constexpr std::size_t frame_multiple = 4; // the lowest level has a quarter of them
    const std::size_t frames = inputs.rows();
    const std::size_t padded = rounded_up(frames, frame_multiple);
    Activations plane(padded, top_rows, layers_->width);
    {
        Activations given(padded, top_rows, entry_width);
        parallel_for(frames, [&](std::size_t t) {
            for (std::size_t row = 0; row < top_rows; ++row)
                std::copy_n(&inputs[t][row * row_inputs], row_inputs, &given[t][row * entry_width]);
        });
        layers_->entry.add(given, plane);
    }
    layers_->levels(plane);

    SongFilter filter{{frames, song_cell_count * 2 * part_count},
                      {frames, song_low_bins * part_count * song_neighbours}};
    parallel_for(frames, [&](std::size_t t) {
        layers_->shares(plane[t], filter.shares[t]);
        layers_->taps(plane[t], filter.taps[t]);
        softmax_over_parts(filter.shares[t]);
    });
    return filter;
}

} // namespace acousma
