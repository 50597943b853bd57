#include "spatial/render/gain_matrix.hpp"

#include "audio/core/samples.hpp"
#include "audio/core/weighted_rows.hpp"

namespace acousma {
namespace {

/// They stay in the first level of cache while every output reads them.
constexpr std::size_t most_rows = 16;

/// For so few outputs, waiting saves nothing.
constexpr std::size_t few_outputs = 8;

} // namespace

GainMatrix::GainMatrix(std::size_t outputs, std::size_t block)
    : rows_(most_rows, block), weights_(outputs, most_rows) {}

void GainMatrix::add(std::span<const float> signal, std::span<const float> start_gains,
                     std::span<const float> end_gains, Buffer& out) noexcept {
    const std::size_t outputs = end_gains.size();
    const std::size_t reached = outputs - std::ranges::count(end_gains, 0.0F);
    if (reached <= std::max(few_outputs, outputs / 3)) {
        for (std::size_t c = 0; c < outputs; ++c)
            if (start_gains[c] != 0 || end_gains[c] != 0)
                add_ramped(signal, start_gains[c], end_gains[c], out[c]);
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
