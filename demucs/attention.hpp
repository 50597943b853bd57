#pragma once

#include "demucs/layers.hpp"

namespace acousma::demucs {

/// Multi-head scaled dot-product attention. It takes the keys a few hundred at a time, so that the scores
/// never leave the cache.
class Attention {
public:
    /// Each output is multiplied by its own of `gains`.
    Attention(const Weights& weights, std::size_t width, std::size_t heads, std::span<const float> gains);

    /// The keys and values of the tokens that are attended to, as [head][chunk].
    struct Memory {
        std::size_t tokens = 0;
        std::vector<Product::Packed> keys;
        std::vector<Product::Packed> values;
    };

    Memory memory_of(View<const float> tokens, const Norm& norm) const;

    /// One thread's working memory for this layer. It must not outlive the layer.
    class Pass {
    public:
        explicit Pass(const Attention& layer);

        /// The attention of a tile of normalised tokens to `memory`. It is valid until the next call.
        View<float> run(View<const float> tokens, const Memory& memory);

    private:
        void run_head(View<const float> queries, const Memory& memory, std::size_t head);

        const Attention* layer_;
        Linear::Pass query_;
        Linear::Pass output_;
        Tile queries_;
        Matrix scores_;
        Tile weights_;
        Matrix more_;
        Matrix heard_;
    };

private:
    struct Stacked;
    Attention(const Weights& weights, const Stacked& stacked, std::size_t heads,
              std::span<const float> gains);

    std::size_t heads_;
    std::size_t head_width_;
    Linear query_;
    Linear key_and_value_;
    Linear output_;
    Product score_;
    Product mix_;
};

} // namespace acousma::demucs
