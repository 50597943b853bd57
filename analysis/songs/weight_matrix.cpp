#include "analysis/songs/weight_matrix.hpp"

#include <algorithm>
#include <cstring>

// Highway compiles the rest of this file once for each instruction set, by including it again.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "analysis/songs/weight_matrix.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace acousma::layers::HWY_NAMESPACE {

#if HWY_ARCH_X86 && HWY_TARGET <= HWY_SSSE3
namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::ScalableTag<float> floats;
constexpr hn::ScalableTag<std::int32_t> words;
constexpr hn::ScalableTag<std::int16_t> pairs;
constexpr std::size_t lanes = hn::MaxLanes(floats);

constexpr std::size_t panel_vectors = matrix_column_multiple / lanes;
constexpr std::size_t tile_height = matrix_row_multiple / panel_vectors;

/// Rounds `values` to the whole range of 16 bits. Returns the value that 1 then stands for.
HWY_INLINE float quantise(std::span<const float> values, std::int16_t* integers) {
    std::array<hn::Vec<decltype(floats)>, 4> highest{hn::Zero(floats), hn::Zero(floats), hn::Zero(floats),
                                                     hn::Zero(floats)};
    for (std::size_t first = 0; first < values.size(); first += highest.size() * lanes)
        for (std::size_t v = 0; v < highest.size(); ++v)
            highest[v] = hn::Max(highest[v], hn::Abs(hn::LoadU(floats, &values[first + v * lanes])));
    const auto all =
        hn::MaxOfLanes(floats, hn::Max(hn::Max(highest[0], highest[1]), hn::Max(highest[2], highest[3])));
    const float step = hn::GetLane(all) * (1.0F / INT16_MAX) + 1e-30F;
    const auto scale = hn::Set(floats, 1 / step);
    const auto rounder = hn::Set(floats, 0x1.8p23F); // adding it leaves the integer in the lowest bits
    for (std::size_t i = 0; i < values.size(); i += 2 * lanes) {
        const auto low = hn::BitCast(pairs, hn::MulAdd(hn::LoadU(floats, &values[i]), scale, rounder));
        const auto high =
            hn::BitCast(pairs, hn::MulAdd(hn::LoadU(floats, &values[i + lanes]), scale, rounder));
        hn::StoreU(hn::ConcatEven(pairs, high, low), pairs, integers + i);
    }
    return step;
}

/// With Highway's own vectors, which are of 64-bit integers underneath, GCC copies every sum at every step.
using Sum [[gnu::vector_size(lanes * sizeof(std::int32_t))]] = std::int32_t;
using Words = hn::Vec<decltype(words)>;

/// Fills the columns of the product that belong to `Panels` panels. The sums of a tile all stay in registers.
template <std::size_t Panels>
HWY_INLINE void multiply_panels(const std::int16_t* left, float left_step,
                                const WeightMatrix::Integers& right, std::size_t column,
                                std::span<float> product, bool accumulate) {
    constexpr std::size_t vectors = Panels * panel_vectors;
    const std::size_t inner = right.panels.columns() / matrix_column_multiple;
    const std::size_t columns = right.steps.size();
    std::array<hn::Vec<decltype(floats)>, vectors> steps;
    for (std::size_t v = 0; v < vectors; ++v)
        steps[v] = hn::Set(floats, left_step) * hn::LoadU(floats, &right.steps[column + v * lanes]);
    for (std::size_t first = column; first < product.size();
         first += tile_height * columns, left += tile_height * inner) {
        std::array<Sum, tile_height * vectors> sums{};
        Words unused = hn::Zero(words); // x86 puts both products of a pair into the result
        const std::int16_t* panel = right.panels[column / matrix_column_multiple].data();
        for (std::size_t j = 0; j < inner; j += 2, panel += 2 * matrix_column_multiple) {
#pragma GCC unroll 16
            for (std::size_t i = 0; i < sums.size(); ++i) {
                std::int32_t pair = 0;
                std::memcpy(&pair, left + i / vectors * inner + j, sizeof pair);
                const std::size_t place =
                    i % vectors / panel_vectors * right.panels.columns() + i % panel_vectors * 2 * lanes;
                const Words products =
                    hn::ReorderWidenMulAccumulate(words, hn::BitCast(pairs, hn::Set(words, pair)),
                                                  hn::Load(pairs, panel + place), hn::Zero(words), unused);
                sums[i] += reinterpret_cast<Sum>(products.raw);
            }
        }
#pragma GCC unroll 16
        for (std::size_t i = 0; i < sums.size(); ++i) {
            float* const place = &product[first + i / vectors * columns + i % vectors * lanes];
            const Words sum{reinterpret_cast<decltype(Words::raw)>(sums[i])};
            const auto value = hn::ConvertTo(floats, sum) * steps[i % vectors];
            hn::StoreU(accumulate ? value + hn::LoadU(floats, place) : value, floats, place);
        }
    }
}

void multiply_integers(std::span<const float> left, const WeightMatrix::Integers& right,
                       std::span<float> product, bool accumulate) {
    thread_local std::vector<std::int16_t, CacheAligned<std::int16_t>> rounded;
    rounded.resize(std::max(rounded.size(), left.size()));
    const float step = quantise(left, rounded.data());
    std::size_t column = 0;
    if constexpr (panel_vectors == 1) // only AVX-512 has the registers
        for (; column + 2 * matrix_column_multiple <= right.steps.size();
             column += 2 * matrix_column_multiple)
            multiply_panels<2>(rounded.data(), step, right, column, product, accumulate);
    for (; column < right.steps.size(); column += matrix_column_multiple)
        multiply_panels<1>(rounded.data(), step, right, column, product, accumulate);
}

WeightMatrix::IntegerKernel* integer_kernel() {
    return multiply_integers;
}
#else
WeightMatrix::IntegerKernel* integer_kernel() {
    return nullptr;
}
#endif

} // namespace acousma::layers::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace acousma::layers {
namespace {

/// Each column is scaled as far as it can be without overflowing 16 bits, or 32 bits in any product.
WeightMatrix::Integers integers_for(const Matrix& weights) {
    constexpr float largest_sum = 64000; // of magnitudes: 2^16, less what rounding 2048 rows can add
    const std::size_t columns = weights.columns;
    const std::size_t rows = weights.values.size() / columns;
    std::vector<float> sums(columns);
    std::vector<float> steps(columns, 1e-30F);
    for (std::size_t row = 0; row < rows; ++row)
        for (std::size_t c = 0; c < columns; ++c) {
            const float size = std::abs(weights.values[row * columns + c]);
            sums[c] += size;
            steps[c] = std::max({steps[c], size * (1.0F / INT16_MAX), sums[c] * (1 / largest_sum)});
        }
    Table<std::int16_t> panels(columns / matrix_column_multiple, rows * matrix_column_multiple);
    for (std::size_t panel = 0; panel < panels.rows(); ++panel)
        for (std::size_t row = 0; row < rows; row += 2)
            for (std::size_t i = 0, c = panel * matrix_column_multiple; i < matrix_column_multiple; ++i, ++c)
                for (std::size_t second = 0; second < 2; ++second) {
                    const float value = weights.values[(row + second) * columns + c] / steps[c];
                    panels[panel][row * matrix_column_multiple + 2 * i + second] =
                        static_cast<std::int16_t>(value + std::copysign(0.5F, value));
                }
    return {std::move(panels), std::move(steps)};
}

} // namespace

HWY_EXPORT(integer_kernel);

WeightMatrix::WeightMatrix(const Matrix& weights, Precision precision)
    : rows_(weights.values.size() / weights.columns), columns_(weights.columns),
      kernel_(precision == Precision::full ? nullptr : HWY_DYNAMIC_DISPATCH(integer_kernel)()) {
    if (kernel_ != nullptr) {
        integers_ = integers_for(weights);
        return;
    }
    floats_ = Table<float>(rows_, columns_);
    std::ranges::copy(weights.values, floats_.cells().begin());
}

void WeightMatrix::multiply(std::span<const float> left, std::span<float> product, bool accumulate) const {
    const std::size_t rows = product.size() / columns_;
    if (kernel_ != nullptr)
        kernel_(left.first(rows * rows_), integers_, product, accumulate);
    else
        acousma::multiply({left.data(), rows_}, {floats_[0].data(), columns_}, {product.data(), columns_},
                          {rows, rows_, columns_}, accumulate);
}

} // namespace acousma::layers
#endif
