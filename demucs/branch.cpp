#include "demucs/branch.hpp"

#include <array>

namespace acousma::demucs {
namespace {

using Domain = Branch::Domain;
using Index = std::ptrdiff_t;

// The kernel size and the stride of the convolutions between levels.
constexpr std::size_t kernel = 8;
constexpr std::size_t stride = 4;
constexpr Index padding = 2;

/// The size of a kernel along frequency and time, or along time alone.
std::vector<std::size_t> kernel_in(Domain domain, std::size_t first, std::size_t second) {
    return domain == Domain::spectral ? std::vector{first, second} : std::vector{first};
}

/// The rows that one tap of a convolution reads: `count` of them, `step` apart.
struct Run {
    Index first;
    std::size_t count;
    std::size_t step = 1;
};

/// Fills the columns of tap number `tap` from a sequence, beyond whose ends are zeros.
void gather(Tile& tile, std::size_t tap, View<const float> sequence, Run run) {
    const auto step = static_cast<Index>(run.step);
    const auto rows_before = [&](Index row) {
        return static_cast<std::size_t>(
            std::clamp<Index>((row - run.first + step - 1) / step, 0, static_cast<Index>(run.count)));
    };
    const std::size_t begin = rows_before(0);
    const std::size_t end = rows_before(static_cast<Index>(sequence.rows));
    const std::size_t column = tap * sequence.columns;
    tile.clear(0, begin, column, sequence.columns);
    tile.clear(end, run.count - end, column, sequence.columns);
    if (begin < end)
        tile.put({sequence[run.first + begin * step].data(), end - begin, sequence.columns,
                  sequence.row_step * run.step},
                 begin, column);
}

/// An empty one if the plane has no such sequence.
View<const float> sequence_of(const Plane& plane, Index sequence) {
    return sequence >= 0 && sequence < static_cast<Index>(plane.sequences()) ? plane[sequence]
                                                                             : plane.all().rows_from(0, 0);
}

} // namespace

/// A compressed residual branch along time, which its makers call DConv.
class Residual {
public:
    Residual(const Weights& weights, std::size_t channels, std::size_t hidden, std::size_t dilation)
        : dilation_(static_cast<Index>(dilation)), narrow_(Linear::of(weights / 0, hidden, channels, {3})),
          narrow_norm_(Norm::of(weights / 1, hidden)),
          widen_(Linear::of(weights / 3, 2 * channels, hidden, {1})),
          wide_norm_(Norm::of(weights / 4, 2 * channels)) {
        const std::vector<float> scales = (weights / 6).tensor("scale", {channels});
        for (std::size_t c = 0; c < channels; ++c) { // scaling what a gate lets through scales the result
            wide_norm_.gains[c] *= scales[c];
            wide_norm_.offsets[c] *= scales[c];
        }
    }

    /// One thread's working memory for this layer.
    struct Pass {
        explicit Pass(const Residual& of) : layer(&of), narrow(of.narrow_), widen(of.widen_) {}

        void add_to(View<float> sequence) { layer->add_to(sequence, narrow, widen); }

        const Residual* layer;
        Linear::Pass narrow;
        Linear::Pass widen;
    };

private:
    void add_to(View<float> values, Linear::Pass& narrow, Linear::Pass& widen) const {
        Matrix room(values.rows, narrow_.outputs());
        const View<float> hidden = room.view();
        for_tiles(values.rows, [&](std::size_t first, std::size_t count) {
            for (Index tap = 0; tap < 3; ++tap)
                gather(narrow.input, tap, values, {static_cast<Index>(first) + (tap - 1) * dilation_, count});
            std::ranges::copy(narrow.run(count).values(), hidden[first].data());
        });
        Moments moments;
        moments.take(hidden.values());
        apply_affine(narrow_norm_.for_group(moments), hidden);
        gelu(hidden.values());

        // The wide values are made twice if they fill more than a tile: that is quicker than keeping them.
        moments = {};
        View<float> wide{};
        for_tiles(values.rows, [&](std::size_t first, std::size_t count) {
            wide = widen.run(hidden.rows_from(first, count));
            moments.take(wide.values());
        });
        const Norm norm = wide_norm_.for_group(moments);
        for_tiles(values.rows, [&](std::size_t first, std::size_t count) {
            add_glu(count == values.rows ? wide : widen.run(hidden.rows_from(first, count)), norm,
                    values.rows_from(first, count));
        });
    }

    Index dilation_;
    Linear narrow_;
    Norm narrow_norm_;
    Linear widen_;
    Norm wide_norm_;
};

namespace {

std::vector<Residual> residuals_of(const Weights& level, const Shape& shape, std::size_t channels,
                                   bool present) {
    const auto hidden = static_cast<std::size_t>(static_cast<double>(channels) / shape.residual_compression);
    std::vector<Residual> residuals;
    for (std::size_t i = 0; present && i < shape.residual_depth; ++i)
        residuals.emplace_back(level.in_full_precision() / "dconv" / "layers" / i, channels, hidden,
                               std::size_t{1} << i);
    return residuals;
}

/// A transposed convolution, in polyphase form: from two neighbouring inputs to the `stride` outputs that lie
/// between them.
Linear upsampler_of(const Weights& weights, Domain domain, std::size_t outputs, std::size_t inputs) {
    std::vector size{inputs, outputs};
    std::ranges::copy(kernel_in(domain, kernel, 1), std::back_inserter(size));
    const std::vector<float> stored = weights.tensor("weight", size);
    const std::vector<float> bias = weights.tensor("bias", {outputs});
    std::vector<float> matrix;
    std::vector<float> biases;
    for (std::size_t phase = 0; phase < stride; ++phase)
        for (std::size_t output = 0; output < outputs; ++output) {
            biases.push_back(bias[output]);
            for (const std::size_t tap : {phase + stride, phase})
                for (std::size_t input = 0; input < inputs; ++input)
                    matrix.push_back(stored[(input * outputs + output) * kernel + tap]);
        }
    return {weights.factors(), std::move(matrix), std::move(biases)};
}

} // namespace

/// A strided convolution, residual branches, and a gated 1×1 convolution.
class Branch::Encoder {
public:
    Encoder(const Weights& weights, const Shape& shape, Domain domain, std::size_t level)
        : domain_(domain),
          downsample_(Linear::of(weights / "conv", shape.channels_at(level),
                                 level == 0 ? channels_in(domain) : shape.channels_at(level - 1),
                                 kernel_in(domain, kernel, 1))),
          residuals_(residuals_of(weights, shape, channels(), shape.residual_encoder)),
          rewrite_(Linear::of(weights / "rewrite", 2 * channels(), channels(), kernel_in(domain, 1, 1))) {}

    Plane operator()(const Plane& input, const Progress& progress) const {
        const bool spectral = domain_ == Domain::spectral;
        Plane output(spectral ? input.sequences() / stride : 1,
                     spectral ? input.length() : (input.length() + stride - 1) / stride, channels());
        Linear::Pass downsample(downsample_);
        std::vector<Residual::Pass> residuals(residuals_.begin(), residuals_.end());
        Linear::Pass rewrite(rewrite_);
        for (std::size_t s = 0; s < output.sequences(); ++s) {
            progress.report(0);
            for_tiles(output.length(), [&](std::size_t first, std::size_t count) {
                for (std::size_t tap = 0; tap < kernel; ++tap) {
                    const Index place = static_cast<Index>(stride * (spectral ? s : first) + tap) - padding;
                    if (spectral)
                        gather(downsample.input, tap, sequence_of(input, place),
                               {static_cast<Index>(first), count});
                    else
                        gather(downsample.input, tap, input[0], {place, count, stride});
                }
                const View<float> values = downsample.run(count);
                gelu(values.values());
                copy_block(values, output[s].rows_from(first, count));
            });
            for (Residual::Pass& residual : residuals)
                residual.add_to(output[s]);
            for_tiles(output.length(), [&](std::size_t first, std::size_t count) {
                glu(rewrite.run(output[s].rows_from(first, count)), output[s].rows_from(first, count));
            });
        }
        return output;
    }

private:
    std::size_t channels() const noexcept { return downsample_.outputs(); }

    Domain domain_;
    Linear downsample_;
    std::vector<Residual> residuals_;
    Linear rewrite_;
};

/// A gated convolution of 3 or 3×3 taps, residual branches, and a transposed convolution.
class Branch::Decoder {
public:
    Decoder(const Weights& weights, const Shape& shape, Domain domain, std::size_t level)
        : domain_(domain), outermost_(level == 0), channels_(shape.channels_at(level)),
          rewrite_(Linear::of(weights / "rewrite", 2 * channels_, channels_, kernel_in(domain, 3, 3))),
          residuals_(residuals_of(weights, shape, channels_, shape.residual_decoder)),
          upsample_(upsampler_of((level == 0 ? weights.in_full_precision() : weights) / "conv_tr", domain,
                                 level == 0 ? channels_in(domain) * shape.sources.size()
                                            : shape.channels_at(level - 1),
                                 channels_)) {}

    /// `output` is the encoder's at the level above, so adding to it is the skip connection.
    void add(const Plane& input, Plane& output, const Progress& progress) const {
        Linear::Pass rewrite(rewrite_);
        std::vector<Residual::Pass> residuals(residuals_.begin(), residuals_.end());
        Linear::Pass upsample(upsample_);
        const bool spectral = domain_ == Domain::spectral;
        Plane latest(spectral ? 2 : 1, input.length(),
                     channels_); // this sequence and the one before, in turn
        const View<const float> none = latest.all().rows_from(0, 0);
        View<const float> earlier = none;
        for (std::size_t s = 0; s < input.sequences(); ++s) {
            progress.report(0);
            const View<float> values = latest[s % 2];
            rewrite_sequence(input, static_cast<Index>(s), rewrite, values);
            for (Residual::Pass& residual : residuals)
                residual.add_to(values);
            if (spectral)
                add_frequencies({earlier, values}, s, upsample, output);
            else
                add_times(values, upsample, output[0]);
            earlier = values;
        }
        if (spectral)
            add_frequencies({earlier, none}, input.sequences(), upsample, output);
    }

private:
    void rewrite_sequence(const Plane& input, Index sequence, Linear::Pass& rewrite,
                          View<float> values) const {
        const Index reach = domain_ == Domain::spectral ? 1 : 0;
        for_tiles(values.rows, [&](std::size_t first, std::size_t count) {
            std::size_t tap = 0;
            for (Index near = sequence - reach; near <= sequence + reach; ++near)
                for (Index delay = -1; delay <= 1; ++delay)
                    gather(rewrite.input, tap++, sequence_of(input, near),
                           {static_cast<Index>(first) + delay, count});
            glu(rewrite.run(count), values.rows_from(first, count));
        });
    }

    View<float> upsampled(Linear::Pass& upsample, std::size_t count) const {
        const View<float> values = upsample.run(count);
        if (!outermost_)
            gelu(values.values());
        return values;
    }

    /// From sequence number `later` and the one before it.
    void add_frequencies(std::array<View<const float>, 2> pair, std::size_t later, Linear::Pass& upsample,
                         Plane& output) const {
        const std::size_t channels = output.all().columns;
        for_tiles(output.length(), [&](std::size_t first, std::size_t count) {
            for (std::size_t tap = 0; tap < 2; ++tap)
                gather(upsample.input, tap, pair[tap], {static_cast<Index>(first), count});
            const View<float> values = upsampled(upsample, count);
            for (std::size_t phase = 0; phase < stride; ++phase)
                if (const std::size_t s = stride * later + phase;
                    s >= padding && s - padding < output.sequences())
                    add_block(values.columns_from(phase * channels, channels),
                              output[s - padding].rows_from(first, count));
        });
    }

    void add_times(View<const float> sequence, Linear::Pass& upsample, View<float> output) const {
        for_tiles(sequence.rows + 1, [&](std::size_t first, std::size_t count) {
            for (Index tap = 0; tap < 2; ++tap)
                gather(upsample.input, tap, sequence, {static_cast<Index>(first) + tap - 1, count});
            const View<const float> values{upsampled(upsample, count).first, stride * count, output.columns,
                                           output.columns};
            const std::size_t cropped = first == 0 ? padding : 0;
            const std::size_t start = std::min(stride * first + cropped - padding, output.rows);
            const std::size_t kept = std::min(values.rows - cropped, output.rows - start);
            add_block(values.rows_from(cropped, kept), output.rows_from(start, kept));
        });
    }

    Domain domain_;
    bool outermost_;
    std::size_t channels_;
    Linear rewrite_;
    std::vector<Residual> residuals_;
    Linear upsample_;
};

Branch::Branch(const Weights& network, const Shape& shape, Domain domain) {
    const std::string prefix = domain == Domain::spectral ? "" : "t";
    // Of the convolutions, only the spectral decoder's large ones may be rounded. They are most of the work,
    // and rounding the others too made the stems of a short passage 20 dB less exact.
    const Weights encoder = network.in_full_precision() / (prefix + "encoder");
    const Weights decoder =
        (domain == Domain::spectral ? network : network.in_full_precision()) / (prefix + "decoder");
    for (std::size_t level = 0; level < shape.depth; ++level) {
        encoders_.emplace_back(encoder / level, shape, domain, level);
        decoders_.emplace_back(decoder / (shape.depth - 1 - level), shape, domain, level);
    }
    if (domain == Domain::spectral && shape.embedding_gain != 0)
        embedding_ = (network / "freq_emb" / "embedding")
                         .tensor("weight", {shape.window / 2 / stride, shape.channels});
    for (float& value : embedding_)
        value *= shape.embedding_gain;
}

Branch::~Branch() = default;

std::vector<Plane> Branch::encode(const Plane& input, const Progress& progress) const {
    std::vector<Plane> levels;
    for (const Encoder& encoder : encoders_) {
        Plane plane = encoder(levels.empty() ? input : levels.back(), progress);
        const std::size_t channels = plane.all().columns;
        for (std::size_t s = 0; s < plane.sequences() && levels.empty() && !embedding_.empty(); ++s)
            add_block({&embedding_[s * channels], plane.length(), channels, 0}, plane[s]);
        levels.push_back(std::move(plane));
    }
    return levels;
}

void Branch::decode(std::vector<Plane> levels, Plane& output, const Progress& progress) const {
    for (; !levels.empty(); levels.pop_back()) {
        const std::size_t level = levels.size() - 1;
        decoders_[level].add(levels[level], level == 0 ? output : levels[level - 1], progress);
    }
}

} // namespace acousma::demucs
