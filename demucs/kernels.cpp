#include "demucs/kernels.hpp"

#include <cmath>
#include <numbers>

// Highway compiles the rest of this file once for each instruction set, by including it again.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "demucs/kernels.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace acousma::demucs::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::ScalableTag<float> wide;
constexpr hn::CappedTag<float, 1> single;

/// Calls `step(tag, index)` for whole vectors while they fit, and then for single values.
template <class Step>
HWY_INLINE void sweep(std::size_t count, const Step& step) {
    std::size_t i = 0;
    for (; i + hn::Lanes(wide) <= count; i += hn::Lanes(wide))
        step(wide, i);
    for (; i < count; ++i)
        step(single, i);
}

/// The sum of `term(tag, index)`, swept likewise.
template <class Term>
HWY_INLINE float sum_of(std::size_t count, const Term& term) {
    auto sums = hn::Zero(wide);
    std::size_t i = 0;
    for (; i + hn::Lanes(wide) <= count; i += hn::Lanes(wide))
        sums = sums + term(wide, i);
    float sum = hn::GetLane(hn::SumOfLanes(wide, sums));
    for (; i < count; ++i)
        sum += hn::GetLane(term(single, i));
    return sum;
}

/// Horner's rule, from the constant term up.
template <class Tag, class... Higher>
HWY_INLINE hn::Vec<Tag> polynomial(Tag tag, hn::Vec<Tag> x, float lowest, Higher... higher) {
    if constexpr (sizeof...(higher) == 0)
        return hn::Set(tag, lowest);
    else
        return hn::MulAdd(polynomial(tag, x, higher...), x, hn::Set(tag, lowest));
}

/// 2^x for x up to 126, by Taylor's series about the nearest whole number: good to three parts in a million.
template <class Tag>
HWY_INLINE hn::Vec<Tag> power_of_two(Tag tag, hn::Vec<Tag> x) {
    const hn::RebindToSigned<Tag> integers;
    const auto rounder =
        hn::Set(tag, 0x1.8p23F); // adding it leaves the nearest whole number in the lowest bits
    x = hn::Max(x, hn::Set(tag, -100.0F));
    const auto shifted = x + rounder;
    const auto fraction = polynomial(tag, x - (shifted - rounder), 1.0F, 0.69314718F, 0.24022651F,
                                     0.05550411F, 0.00961813F, 0.00133336F);
    return hn::BitCast(tag,
                       hn::BitCast(integers, fraction) + hn::ShiftLeft<23>(hn::BitCast(integers, shifted)));
}

template <class Tag>
HWY_INLINE hn::Vec<Tag> gated(Tag tag, hn::Vec<Tag> value, hn::Vec<Tag> gate) {
    const auto exponent = hn::Min(gate * hn::Set(tag, -std::numbers::log2e_v<float>), hn::Set(tag, 100.0F));
    return value / (hn::Set(tag, 1.0F) + power_of_two(tag, exponent));
}

template <class Tag>
HWY_INLINE hn::Vec<Tag> after(Tag tag, const Affine& affine, std::size_t column, hn::Vec<Tag> value) {
    return hn::MulAdd(value, hn::LoadU(tag, &affine.gains[column]), hn::LoadU(tag, &affine.offsets[column]));
}

void take_moments(std::span<const float> values, Moments& moments) {
    constexpr std::size_t run = 4096; // short enough to add up in single precision
    for (std::size_t first = 0; first < values.size(); first += run) {
        const std::size_t count = std::min(run, values.size() - first);
        const auto value = [&](auto tag, std::size_t i)
                               HWY_ATTR { return hn::LoadU(tag, &values[first + i]); };
        moments.sum += sum_of(count, value);
        moments.squares +=
            sum_of(count, [&](auto tag, std::size_t i) HWY_ATTR { return value(tag, i) * value(tag, i); });
    }
    moments.count += static_cast<double>(values.size());
}

void copy_floats(View<const float> from, View<float> to) {
    for (std::size_t row = 0; row < from.rows; ++row)
        sweep(from.columns, [in = from[row], out = to[row]](auto tag, std::size_t i)
                                HWY_ATTR { hn::StoreU(hn::LoadU(tag, &in[i]), tag, &out[i]); });
}

void copy_narrowed(View<const float> from, View<std::uint16_t> to) {
    for (std::size_t row = 0; row < from.rows; ++row)
        sweep(from.columns, [in = from[row], out = to[row]](auto tag, std::size_t i) HWY_ATTR {
            const hn::RebindToUnsigned<decltype(tag)> words;
            const hn::Rebind<std::uint16_t, decltype(tag)> halves;
            const auto rounded = hn::BitCast(words, hn::LoadU(tag, &in[i])) + hn::Set(words, 0x8000U);
            hn::StoreU(hn::TruncateTo(halves, hn::ShiftRight<16>(rounded)), halves, &out[i]);
        });
}

void add_block(View<const float> from, View<float> to) {
    for (std::size_t row = 0; row < from.rows; ++row)
        sweep(from.columns, [in = from[row], out = to[row]](auto tag, std::size_t i) HWY_ATTR {
            hn::StoreU(hn::LoadU(tag, &in[i]) + hn::LoadU(tag, &out[i]), tag, &out[i]);
        });
}

/// The normal distribution's tail is 26.2.17 of Abramowitz and Stegun, which is good to 7.5e-8.
void gelu(std::span<float> values) {
    sweep(values.size(), [values](auto tag, std::size_t i) HWY_ATTR {
        const auto x = hn::LoadU(tag, &values[i]);
        const auto t = hn::Set(tag, 1.0F) / polynomial(tag, hn::Abs(x), 1.0F, 0.2316419F);
        const auto density =
            hn::Set(tag, 0.39894228F) * power_of_two(tag, x * x * hn::Set(tag, -0.72134752F));
        const auto tail =
            density * t *
            polynomial(tag, t, 0.31938153F, -0.356563782F, 1.781477937F, -1.821255978F, 1.330274429F);
        hn::StoreU(hn::NegMulAdd(hn::Abs(x), tail, hn::Max(x, hn::Zero(tag))), tag, &values[i]);
    });
}

void apply_affine(Affine affine, View<float> values) {
    for (std::size_t row = 0; row < values.rows; ++row)
        sweep(values.columns, [&affine, line = values[row]](auto tag, std::size_t i) HWY_ATTR {
            hn::StoreU(after(tag, affine, i, hn::LoadU(tag, &line[i])), tag, &line[i]);
        });
}

void layer_norm(View<const float> from, Affine affine, View<float> to) {
    for (std::size_t row = 0; row < from.rows; ++row) {
        Moments moments;
        take_moments(from[row], moments);
        const auto mean = static_cast<float>(moments.mean());
        const auto gain = static_cast<float>(1 / std::sqrt(moments.variance() + norm_epsilon));
        sweep(from.columns, [&, in = from[row], out = to[row]](auto tag, std::size_t i) HWY_ATTR {
            const auto normal = (hn::LoadU(tag, &in[i]) - hn::Set(tag, mean)) * hn::Set(tag, gain);
            hn::StoreU(after(tag, affine, i, normal), tag, &out[i]);
        });
    }
}

void glu(View<const float> from, View<float> to) {
    for (std::size_t row = 0; row < from.rows; ++row)
        sweep(to.columns, [in = from[row], out = to[row]](auto tag, std::size_t i) HWY_ATTR {
            hn::StoreU(gated(tag, hn::LoadU(tag, &in[i]), hn::LoadU(tag, &in[out.size() + i])), tag, &out[i]);
        });
}

void add_glu(View<const float> from, Affine affine, View<float> to) {
    for (std::size_t row = 0; row < from.rows; ++row)
        sweep(to.columns, [affine, in = from[row], out = to[row]](auto tag, std::size_t i) HWY_ATTR {
            const std::size_t gate = out.size() + i;
            const auto unit = gated(tag, after(tag, affine, i, hn::LoadU(tag, &in[i])),
                                    after(tag, affine, gate, hn::LoadU(tag, &in[gate])));
            hn::StoreU(hn::LoadU(tag, &out[i]) + unit, tag, &out[i]);
        });
}

void weigh_scores(View<float> scores, std::span<RunningSoftmax> rows) {
    for (std::size_t row = 0; row < scores.rows; ++row) {
        const std::span<float> line = scores[row];
        auto highests = hn::Set(wide, rows[row].highest);
        sweep(line.size(), [&](auto tag, std::size_t i) HWY_ATTR {
            const bool whole = hn::Lanes(tag) == hn::Lanes(wide);
            highests = hn::Max(highests, whole ? hn::LoadU(wide, &line[i]) : hn::Set(wide, line[i]));
        });
        const float highest = hn::GetLane(hn::MaxOfLanes(wide, highests));
        const float sum = sum_of(line.size(), [line, highest](auto tag, std::size_t i) HWY_ATTR {
            const auto weight = power_of_two(tag, hn::LoadU(tag, &line[i]) - hn::Set(tag, highest));
            hn::StoreU(weight, tag, &line[i]);
            return weight;
        });
        const float decay = hn::GetLane(power_of_two(single, hn::Set(single, rows[row].highest - highest)));
        rows[row] = {highest, rows[row].total * decay + sum, decay};
    }
}

void add_weighted(View<const float> more, std::span<const RunningSoftmax> rows, View<float> sums) {
    for (std::size_t row = 0; row < more.rows; ++row)
        sweep(more.columns,
              [in = more[row], out = sums[row], decay = rows[row].decay](auto tag, std::size_t i) HWY_ATTR {
                  hn::StoreU(hn::MulAdd(hn::LoadU(tag, &out[i]), hn::Set(tag, decay), hn::LoadU(tag, &in[i])),
                             tag, &out[i]);
              });
}

} // namespace acousma::demucs::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace acousma::demucs {

HWY_EXPORT(take_moments);
HWY_EXPORT(copy_floats);
HWY_EXPORT(copy_narrowed);
HWY_EXPORT(add_block);
HWY_EXPORT(gelu);
HWY_EXPORT(apply_affine);
HWY_EXPORT(layer_norm);
HWY_EXPORT(glu);
HWY_EXPORT(add_glu);
HWY_EXPORT(weigh_scores);
HWY_EXPORT(add_weighted);

void Moments::take(std::span<const float> values) {
    HWY_DYNAMIC_DISPATCH(take_moments)(values, *this);
}

void copy_block(View<const float> from, View<float> to) {
    HWY_DYNAMIC_DISPATCH(copy_floats)(from, to);
}

void copy_block(View<const float> from, View<std::uint16_t> to) {
    HWY_DYNAMIC_DISPATCH(copy_narrowed)(from, to);
}

void add_block(View<const float> from, View<float> to) {
    HWY_DYNAMIC_DISPATCH(add_block)(from, to);
}

void gelu(std::span<float> values) {
    HWY_DYNAMIC_DISPATCH(gelu)(values);
}

void apply_affine(Affine affine, View<float> values) {
    HWY_DYNAMIC_DISPATCH(apply_affine)(affine, values);
}

void layer_norm(View<const float> from, Affine affine, View<float> to) {
    HWY_DYNAMIC_DISPATCH(layer_norm)(from, affine, to);
}

void glu(View<const float> from, View<float> to) {
    HWY_DYNAMIC_DISPATCH(glu)(from, to);
}

void add_glu(View<const float> from, Affine affine, View<float> to) {
    HWY_DYNAMIC_DISPATCH(add_glu)(from, affine, to);
}

void weigh_scores(View<float> scores, std::span<RunningSoftmax> rows) {
    HWY_DYNAMIC_DISPATCH(weigh_scores)(scores, rows);
}

void add_weighted(View<const float> more, std::span<const RunningSoftmax> rows, View<float> sums) {
    HWY_DYNAMIC_DISPATCH(add_weighted)(more, rows, sums);
}

} // namespace acousma::demucs
#endif
