#include "audio/core/weighted_rows.hpp"

#include "audio/core/short_vectors.hpp"
#include "audio/core/vectorised.hpp"

#include <array>

namespace acousma {
namespace {

/// Fills `to` in runs of `vectors` vectors, each summed in registers. Returns how many samples that covered.
template <std::size_t vectors>
[[gnu::always_inline]] inline std::size_t add_in_runs(const float* rows, std::ptrdiff_t stride,
                                                      std::span<const float> weights,
                                                      std::span<float> to) noexcept {
    constexpr std::size_t lanes = sizeof(EightFloats) / sizeof(float);
    std::size_t first = 0;
    for (; first + vectors * lanes <= to.size(); first += vectors * lanes) {
        std::array<EightFloats, vectors> sums;
        for (std::size_t v = 0; v < vectors; ++v)
            sums[v] = vector_at(&to[first + v * lanes]);
        for (std::ptrdiff_t r = 0; r < std::ssize(weights); ++r)
            for (std::size_t v = 0; v < vectors; ++v)
                sums[v] += weights[r] * vector_at(rows + r * stride + first + v * lanes);
        for (std::size_t v = 0; v < vectors; ++v)
            vector_at(&to[first + v * lanes]) = sums[v];
    }
    return first;
}

} // namespace

ACOUSMA_VECTORISED void add_weighted_rows(const float* rows, std::ptrdiff_t stride,
                                          std::span<const float> weights, std::span<float> to) noexcept {
    std::size_t done = add_in_runs<8>(rows, stride, weights, to);
    done += add_in_runs<1>(rows + done, stride, weights, to.subspan(done));
    for (std::ptrdiff_t r = 0; r < std::ssize(weights); ++r)
        for (std::size_t i = done; i < to.size(); ++i)
            to[i] += weights[r] * (rows + r * stride)[i];
}

} // namespace acousma
