#include "demucs/transformer.hpp"

#include "demucs/attention.hpp"

#include <array>
#include <cmath>
#include <complex>
#include <optional>

namespace acousma::demucs {
namespace {

/// Half of a token's channels say which frame it is, and half which frequency, as sines and cosines in turn.
void add_spectral_positions(Plane& tokens, const Shape& shape) {
    const std::size_t half = shape.width() / 2;
    Matrix codes(std::max(tokens.length(), tokens.sequences()), half);
    for (std::size_t c = 0; c < half; c += 2) {
        const double pace =
            std::pow(shape.longest_period, -static_cast<double>(c) / static_cast<double>(half));
        for (std::size_t place = 0; place < codes.view().rows; ++place) {
            codes.view()[place][c] =
                shape.position_gain * static_cast<float>(std::sin(pace * static_cast<double>(place)));
            codes.view()[place][c + 1] =
                shape.position_gain * static_cast<float>(std::cos(pace * static_cast<double>(place)));
        }
    }
    for (std::size_t s = 0; s < tokens.sequences(); ++s) {
        add_block(codes.view().rows_from(0, tokens.length()), tokens[s].columns_from(0, half));
        add_block({codes.view()[s].data(), tokens.length(), half, 0}, tokens[s].columns_from(half, half));
    }
}

/// Cosines of its time in the first half, and sines in the second.
void add_temporal_positions(Plane& tokens, const Shape& shape) {
    const std::size_t half = shape.width() / 2;
    std::vector<std::complex<double>> turns;
    turns.reserve(half);
    for (std::size_t c = 0; c < half; ++c)
        turns.push_back(std::polar(
            1.0, std::pow(shape.longest_period, -static_cast<double>(c) / static_cast<double>(half - 1))));
    std::vector<std::complex<double>> codes(half, shape.position_gain);
    for (std::size_t place = 0; place < tokens.length(); ++place)
        for (std::size_t c = 0; c < half; ++c) {
            tokens[0][place][c] += static_cast<float>(codes[c].real());
            tokens[0][place][half + c] += static_cast<float>(codes[c].imag());
            codes[c] *= turns[c];
        }
}

} // namespace

/// Attention and then a feed-forward network, each normalised first and added to the tokens; then a group
/// normalisation.
class Transformer::Layer {
public:
    Layer(const Weights& weights, const Shape& shape, bool crosses)
        : query_norm_(Norm::of(weights / "norm1", shape.width())),
          memory_norm_(crosses ? Norm::of(weights / "norm2", shape.width()) : query_norm_),
          attention_(weights / (crosses ? "cross_attn" : "self_attn"), shape.width(), shape.heads,
                     (weights / "gamma_1").tensor("scale", {shape.width()})),
          feed_norm_(Norm::of(weights / (crosses ? "norm3" : "norm2"), shape.width())),
          expand_(
              Linear::of(weights / "linear1",
                         static_cast<std::size_t>(shape.hidden_scale * static_cast<double>(shape.width())),
                         shape.width())),
          contract_(Linear::of(weights / "linear2", shape.width(), expand_.outputs(), {},
                               (weights / "gamma_2").tensor("scale", {shape.width()}))),
          last_norm_(Norm::of(weights / "norm_out", shape.width())) {}

    Attention::Memory memory_of(View<const float> tokens) const {
        return attention_.memory_of(tokens, memory_norm_);
    }

    void apply(View<float> tokens, const Attention::Memory& memory, const Progress& progress) const {
        Attention::Pass attention(attention_);
        Linear::Pass expand(expand_);
        Linear::Pass contract(contract_);
        Matrix room(tile_rows, tokens.columns);
        Moments moments;
        for_tiles(tokens.rows, [&](std::size_t first, std::size_t count) {
            progress.report(0);
            const View<float> tile = tokens.rows_from(first, count);
            const View<float> normal = room.view().rows_from(0, count);
            layer_norm(tile, query_norm_, normal);
            add_block(attention.run(normal, memory), tile);
            layer_norm(tile, feed_norm_, normal);
            const View<float> hidden = expand.run(normal);
            gelu(hidden.values());
            add_block(contract.run(hidden), tile);
            moments.take(tile.values());
        });
        apply_affine(last_norm_.for_group(moments), tokens);
    }

private:
    Norm query_norm_;
    Norm memory_norm_;
    Attention attention_;
    Norm feed_norm_;
    Linear expand_;
    Linear contract_;
    Norm last_norm_;
};

/// All that one branch's tokens go through.
struct Transformer::Side {
    Side(const Weights& network, const Shape& shape, const std::string& suffix)
        : first_norm(Norm::of(network / "crosstransformer" / ("norm_in" + suffix), shape.width())) {
        const std::size_t channels = shape.channels_at(shape.depth - 1);
        if (shape.bottom_channels > 0) {
            widen = Linear::of(network / ("channel_upsampler" + suffix), shape.width(), channels, {1});
            narrow = Linear::of(network / ("channel_downsampler" + suffix), channels, shape.width(), {1});
        }
        for (std::size_t i = 0; i < shape.transformer_layers; ++i)
            layers.emplace_back(network / "crosstransformer" / ("layers" + suffix) / i, shape, i % 2 == 1);
    }

    Plane tokens_of(const Plane& input) const {
        Plane tokens(input.sequences(), input.length(), first_norm.gains.size());
        std::optional<Linear::Pass> pass(widen);
        for_tiles(input.all().rows, [&](std::size_t first, std::size_t count) {
            const View<const float> tile = input.all().rows_from(first, count);
            layer_norm(pass ? pass->run(tile) : tile, first_norm, tokens.all().rows_from(first, count));
        });
        return tokens;
    }

    void add(const Plane& tokens, Plane& output) const {
        std::optional<Linear::Pass> pass(narrow);
        for_tiles(tokens.all().rows, [&](std::size_t first, std::size_t count) {
            const View<const float> tile = tokens.all().rows_from(first, count);
            add_block(pass ? pass->run(tile) : tile, output.all().rows_from(first, count));
        });
    }

    std::optional<Linear> widen;
    Norm first_norm;
    std::vector<Layer> layers;
    std::optional<Linear> narrow;
};

Transformer::Transformer(const Weights& network, const Shape& shape) : shape_(shape) {
    for (const char* suffix : {"", "_t"})
        sides_.emplace_back(network, shape, suffix);
}

Transformer::~Transformer() = default;

void Transformer::add_to(Plane& spectral, Plane& temporal, const Progress& progress) const {
    std::array tokens{sides_[0].tokens_of(spectral), sides_[1].tokens_of(temporal)};
    add_spectral_positions(tokens[0], shape_);
    add_temporal_positions(tokens[1], shape_);
    for (std::size_t i = 0; i < shape_.transformer_layers; ++i) {
        std::array<Attention::Memory, 2> memories; // both of the tokens as they were before this layer
        for (std::size_t side = 0; side < 2; ++side)
            memories[side] = sides_[side].layers[i].memory_of(tokens[(side + i) % 2].all());
        for (std::size_t side = 0; side < 2; ++side)
            sides_[side].layers[i].apply(tokens[side].all(), memories[side], progress);
    }
    sides_[0].add(tokens[0], spectral);
    sides_[1].add(tokens[1], temporal);
}

} // namespace acousma::demucs
