#include "demucs/attention.hpp"

#include <cmath>
#include <numbers>

namespace acousma::demucs {
namespace {

/// Keys at a time. It divides both of a published model's counts of tokens, and is a multiple of the
/// kernels' 64.
constexpr std::size_t chunk_keys = 192;

std::size_t chunks_of(std::size_t tokens) {
    return (tokens + chunk_keys - 1) / chunk_keys;
}

} // namespace

/// The projections to queries, keys and values, one above the other.
struct Attention::Stacked {
    std::size_t width;
    std::vector<float> matrix;
    std::vector<float> bias;

    Linear projection(Factors factors, std::size_t first, std::size_t count, float gain) const {
        const auto weights = std::span(matrix).subspan(first * width * width, count * width * width);
        const auto offsets = std::span(bias).subspan(first * width, count * width);
        return {factors,
                {weights.begin(), weights.end()},
                {offsets.begin(), offsets.end()},
                std::vector(offsets.size(), gain)};
    }
};

Attention::Attention(const Weights& weights, std::size_t width, std::size_t heads,
                     std::span<const float> gains)
    : Attention(weights,
                Stacked{width, weights.tensor("in_proj_weight", {3 * width, width}),
                        weights.tensor("in_proj_bias", {3 * width})},
                heads, gains) {}

Attention::Attention(const Weights& weights, const Stacked& stacked, std::size_t heads,
                     std::span<const float> gains)
    : heads_(heads), head_width_(stacked.width / heads),
      query_(stacked.projection(weights.factors(), 0, 1,
                                std::numbers::log2e_v<float> / std::sqrt(static_cast<float>(head_width_)))),
      key_and_value_(stacked.projection(weights.factors(), 1, 2, 1)),
      output_(Linear::of(weights / "out_proj", stacked.width, stacked.width, {}, gains)),
      score_(weights.factors(), head_width_, chunk_keys, false),
      mix_(weights.factors(), chunk_keys, head_width_, false) {}

Attention::Memory Attention::memory_of(View<const float> tokens, const Norm& norm) const {
    const std::size_t chunks = chunks_of(tokens.rows);
    Plane projected(2 * heads_, chunks * chunk_keys,
                    head_width_); // each head's keys, and then each head's values
    Linear::Pass project(key_and_value_);
    Matrix normal(tile_rows, tokens.columns);
    for_tiles(tokens.rows, [&](std::size_t first, std::size_t count) {
        layer_norm(tokens.rows_from(first, count), norm, normal.view());
        const View<float> both = project.run(normal.view().rows_from(0, count));
        for (std::size_t i = 0; i < projected.sequences(); ++i)
            copy_block(both.columns_from(i * head_width_, head_width_), projected[i].rows_from(first, count));
    });
    for (std::size_t i = 0; i < projected.sequences();
         ++i) // so that the last chunk's spare scores add nothing
        std::ranges::fill(projected[i].rows_from(tokens.rows, projected.length() - tokens.rows).values(),
                          0.0F);
    Memory memory{tokens.rows, {}, {}};
    for (std::size_t head = 0; head < heads_; ++head)
        for (std::size_t first = 0; first < tokens.rows; first += chunk_keys) {
            memory.keys.push_back(score_.pack(projected[head].rows_from(first, chunk_keys).values(),
                                              Product::Order::outputs_by_inner));
            memory.values.push_back(mix_.pack(projected[heads_ + head].rows_from(first, chunk_keys).values(),
                                              Product::Order::inner_by_outputs));
        }
    return memory;
}

Attention::Pass::Pass(const Attention& layer)
    : layer_(&layer), query_(layer.query_), output_(layer.output_), queries_(layer.score_.tile()),
      scores_(tile_rows, chunk_keys), weights_(layer.mix_.tile()), more_(tile_rows, layer.head_width_),
      heard_(tile_rows, layer.head_width_) {}

View<float> Attention::Pass::run(View<const float> tokens, const Memory& memory) {
    const View<const float> queries = query_.run(tokens);
    const std::size_t width = layer_->head_width_;
    for (std::size_t head = 0; head < layer_->heads_; ++head) {
        run_head(queries.columns_from(head * width, width), memory, head);
        output_.input.put(heard_.view().rows_from(0, tokens.rows), 0, head * width);
    }
    return output_.run(tokens.rows);
}

void Attention::Pass::run_head(View<const float> queries, const Memory& memory, std::size_t head) {
    const std::size_t chunks = chunks_of(memory.tokens);
    const View<float> heard = heard_.view().rows_from(0, queries.rows);
    std::ranges::fill(heard.values(), 0.0F);
    std::vector<RunningSoftmax> softmaxes(queries.rows);
    queries_.put(queries);
    for (std::size_t chunk = 0; chunk < chunks; ++chunk) {
        layer_->score_.multiply(queries_, memory.keys[head * chunks + chunk], {}, scores_);
        const View<float> scores =
            scores_.view()
                .rows_from(0, queries.rows)
                .columns_from(0, std::min(chunk_keys, memory.tokens - chunk * chunk_keys));
        weigh_scores(scores, softmaxes);
        weights_.put(scores);
        layer_->mix_.multiply(weights_, memory.values[head * chunks + chunk], {}, more_);
        add_weighted(more_.view().rows_from(0, queries.rows), softmaxes, heard);
    }
    for (std::size_t row = 0; row < heard.rows; ++row)
        for (const float gain = 1 / softmaxes[row].total; float& value : heard[row])
            value *= gain;
}

} // namespace acousma::demucs
