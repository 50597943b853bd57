#include "audio/filters/limiter.hpp"

#include "audio/core/samples.hpp"

#include <array>
#include <cmath>

namespace acousma {

Limiter::Limiter(std::size_t channels, std::size_t block, int rate)
    : step_(block / 4), pasts_(channels, History(2 * step_)) {
    constexpr float release_seconds = 0.15F;
    release_ = static_cast<float>(step_) / (release_seconds * static_cast<float>(rate));
}

void Limiter::process(Buffer& block) noexcept {
    const bool within_full_scale = peak(block.samples()) <= 1;
    std::array<float, 5> gains{gain_}; // at the ends of the steps
    for (std::size_t s = 0; s + 1 < gains.size(); ++s) {
        float coming = 0;
        for (std::size_t c = 0; c < block.channels() && !within_full_scale; ++c)
            coming = std::max(coming, peak(block[c].subspan(s * step_, step_)));
        // The gain is low enough for the outgoing step at both ends of its ramp, and so all along it. The
        // margin is for rounding.
        const float next_allowed = coming > 1 ? 0.99999F / coming : 1;
        const float released = gain_ + (1.001F - gain_) * release_;
        gains[s + 1] = gain_ = std::min({allowed_, next_allowed, released});
        allowed_ = next_allowed;
    }
    lowest_ = std::ranges::min(std::span(gains).subspan(1));

    const bool limits = std::ranges::min(gains) < 1;
    for (std::size_t c = 0; c < block.channels(); ++c) {
        const auto samples = block[c];
        pasts_[c].push(samples.last(step_));
        std::copy_backward(samples.begin(), samples.end() - static_cast<std::ptrdiff_t>(step_),
                           samples.end());
        std::ranges::copy(pasts_[c].delayed(step_, step_), samples.begin());
        for (std::size_t s = 0; s + 1 < gains.size() && limits; ++s)
            apply_ramp(gains[s], gains[s + 1], samples.subspan(s * step_, step_));
    }
}

} // namespace acousma
