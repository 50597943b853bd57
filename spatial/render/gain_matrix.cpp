#include "spatial/render/gain_matrix.hpp"

#include "audio/core/samples.hpp"
#include "audio/core/vectorised.hpp"
#include "audio/core/weighted_rows.hpp"

#include <cmath>

namespace acousma {
namespace {

/// They stay in the first level of cache while every output reads them.
constexpr std::size_t most_rows = 16;

/// For so few outputs, waiting saves nothing.
constexpr std::size_t few_outputs = 8;

ACOUSMA_VECTORISED std::size_t outputs_reached(std::span<const float> start_gains,
                                               std::span<const float> end_gains) noexcept {
    unsigned count = 0;
    for (std::size_t c = 0; c < end_gains.size(); ++c)
        count += std::abs(start_gains[c]) + std::abs(end_gains[c]) != 0 ? 1 : 0;
    return count;
}

} // namespace

GainMatrix::GainMatrix(std::size_t outputs, std::size_t block)
    : rows_(most_rows, block), weights_(outputs, most_rows) {}

void GainMatrix::add(std::span<const float> signal, std::span<const float> start_gains,
                     std::span<const float> end_gains, Buffer& out) noexcept {
    const std::size_t outputs = end_gains.size();
    if (outputs_reached(start_gains, end_gains) <= std::max(few_outputs, outputs / 3)) {
        constexpr std::size_t stride = 32; // most strides of a large array are silent
        for (std::size_t first = 0; first < outputs; first += stride) {
            const std::size_t count = std::min(stride, outputs - first);
            std::size_t left =
                outputs_reached(start_gains.subspan(first, count), end_gains.subspan(first, count));
            for (std::size_t c = first; left > 0; ++c)
                if (start_gains[c] != 0 || end_gains[c] != 0) {
                    add_ramped(signal, start_gains[c], end_gains[c], out[c]);
                    --left;
                }
        }
        return;
    }
    if (waiting_ + 2 > most_rows)
        flush(out);
    std::ranges::copy(signal, rows_[waiting_].begin());
    for (std::size_t c = 0; c < outputs; ++c) {
        weights_[c][waiting_] = start_gains[c];
        weights_[c][waiting_ + 1] = end_gains[c] - start_gains[c];
    }
    ++waiting_;
    if (std::ranges::equal(start_gains, end_gains))
        return;
    std::ranges::copy(signal, rows_[waiting_].begin());
    apply_ramp(0, 1, rows_[waiting_++]);
}

void GainMatrix::flush(Buffer& out) noexcept {
    for (std::size_t c = 0; c < out.channels() && waiting_ > 0; ++c)
        add_weighted_rows(rows_[0].data(), std::ssize(rows_[0]), weights_[c].first(waiting_), out[c]);
    waiting_ = 0;
}

} // namespace acousma
