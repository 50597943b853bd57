#include "audio/filters/biquad.hpp"

#include "audio/core/short_vectors.hpp"
#include "audio/core/vectorised.hpp"

#include <algorithm>

namespace acousma {
namespace {

/// Four filters, one to each lane.
struct FourBiquads {
    FourDoubles b0, b1, b2, a1, a2, state1, state2;
    std::array<float*, 4> signals;
};

ACOUSMA_VECTORISED void run_biquads(std::array<FourBiquads, 2>& filters, std::size_t frames) noexcept {
    std::array<FourBiquads, 2> both = filters;
    for (std::size_t first = 0; first < frames; first += 4) {
        std::array samples{load_transposed(both[0].signals, first), load_transposed(both[1].signals, first)};
#pragma GCC unroll 8
        for (std::size_t i = 0; i < 8; ++i) {
            FourBiquads& f = both[i % 2];
            const auto in = __builtin_convertvector(samples[i % 2][i / 2], FourDoubles);
            const FourDoubles out = f.b0 * in + f.state1;
            f.state1 = f.b1 * in - f.a1 * out + f.state2;
            f.state2 = f.b2 * in - f.a2 * out;
            samples[i % 2][i / 2] = __builtin_convertvector(out, FourFloats);
        }
        store_transposed(samples[0], both[0].signals, first);
        store_transposed(samples[1], both[1].signals, first);
    }
    filters = both;
}

} // namespace

void Biquad::process_together(std::span<const Task> tasks, std::size_t frames) noexcept {
    if (tasks.empty())
        return;
    std::array<FourBiquads, 2> lanes{};
    for (std::size_t i = 0; i < most_together; ++i) { // spare lanes repeat the last task
        const auto [filter, samples] = tasks[std::min(i, tasks.size() - 1)];
        FourBiquads& four = lanes[i / 4];
        four.b0[i % 4] = filter->b0_;
        four.b1[i % 4] = filter->b1_;
        four.b2[i % 4] = filter->b2_;
        four.a1[i % 4] = filter->a1_;
        four.a2[i % 4] = filter->a2_;
        four.state1[i % 4] = filter->state1_;
        four.state2[i % 4] = filter->state2_;
        four.signals[i % 4] = samples;
    }
    run_biquads(lanes, frames);
    for (std::size_t i = 0; i < tasks.size(); ++i) {
        tasks[i].filter->state1_ = lanes[i / 4].state1[i % 4];
        tasks[i].filter->state2_ = lanes[i / 4].state2[i % 4];
        tasks[i].filter->settle();
    }
}

} // namespace acousma
