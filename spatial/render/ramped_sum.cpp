#include "spatial/render/ramped_sum.hpp"

#include "audio/core/samples.hpp"
#include "audio/core/vectorised.hpp"

namespace acousma {

ACOUSMA_VECTORISED void add_ramped_sum(const std::array<RampedSignal, 4>& signals,
                                       std::span<float> to) noexcept {
    if (std::ranges::any_of(signals,
                            [](const RampedSignal& one) { return one.start_gain != one.end_gain; })) {
        for (const auto& [samples, start_gain, end_gain] : signals)
            add_ramped(samples, start_gain, end_gain, to);
        return;
    }
    const auto [a, b, c, d] = signals;
    for (std::size_t i = 0; i < to.size(); ++i)
        to[i] = to[i] + a.end_gain * a.samples[i] + b.end_gain * b.samples[i] + c.end_gain * c.samples[i] +
                d.end_gain * d.samples[i];
}

} // namespace acousma
