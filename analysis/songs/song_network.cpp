#include "analysis/songs/song_network.hpp"

#include "analysis/songs/layers.hpp"
#include "audio/core/error.hpp"
#include "audio/core/parallel.hpp"
#include "audio/core/samples.hpp"

namespace acousma {
namespace {

using layers::Activations;
using Layer = std::function<void(Activations&)>;

constexpr std::size_t top_rows = song_cell_count / 2;           // a row is two cells
constexpr std::array<std::size_t, 3> frame_strides = {2, 2, 1}; // to the next level; rows are always halved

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

/// Goes down a level, runs `inner` there, and adds what comes back up.
Layer descent(layers::Matrix down, Layer inner, layers::Matrix up, std::size_t stride) {
    return [=, inner = std::move(inner)](Activations& plane) {
        const std::size_t pair = 2 * plane.width();
        Activations coarse(plane.frames() / stride, plane.rows() / 2, down.columns);
        parallel_for(coarse.frames(), [&](std::size_t t) {
            for (std::size_t i = 0; i < stride; ++i)
                multiply({plane[stride * t + i].data(), pair}, down.from(i * pair),
                         {coarse[t].data(), coarse.width()}, {coarse.rows(), pair, coarse.width()}, true);
        });
        inner(coarse);
        parallel_for(plane.frames(), [&](std::size_t t) {
            multiply({coarse[t / stride].data(), coarse.width()}, up.from(0, t % stride * pair),
                     {plane[t].data(), pair}, {coarse.rows(), coarse.width(), pair}, true);
        });
    };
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
    layers::Matrix entry;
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
    layers_ = std::make_unique<Layers>(Layers{supply.take(9 * 2 * song_input_count, widths[0]),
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
    const std::size_t width = layers_->entry.columns;
    Activations given(padded, top_rows, 2 * song_input_count);
    for (std::size_t t = 0; t < frames; ++t)
        std::ranges::copy(inputs[t], given[t].begin());
    Activations plane(padded, top_rows, width);
    parallel_for(padded, [&](std::size_t t) { layers::add_convolution(given, layers_->entry, 1, t, plane); });
    layers_->levels(plane);

    SongFilter filter{{frames, song_cell_count * 2 * part_count},
                      {frames, song_low_bins * part_count * song_neighbours}};
    parallel_for(frames, [&](std::size_t t) {
        layers_->shares(plane[t], filter.shares[t]);
        layers_->taps(plane[t], filter.taps[t]);
        for (std::size_t first = 0; first < filter.shares.columns(); first += part_count)
            layers::softmax(filter.shares[t].subspan(first, part_count));
    });
    return filter;
}

} // namespace acousma
