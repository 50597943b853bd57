#include "audio/filters/limiter.hpp"

#include "audio/core/samples.hpp"

#include <cmath>

namespace acousma {

Limiter::Limiter(std::size_t channels, std::size_t block, int rate)
    : step_(block / 4), pasts_(channels, History(block + step_)) {
    constexpr float release_seconds = 0.15F;
    release_ = static_cast<float>(step_) / (release_seconds * static_cast<float>(rate));
}

void Limiter::process(Buffer& block) noexcept {
    lowest_ = 1;
    for (std::size_t c = 0; c < block.channels(); ++c)
        pasts_[c].push(block[c]);
    for (std::size_t start = 0; start < block.frames(); start += step_) {
        float coming = 0;
        for (std::size_t c = 0; c < block.channels(); ++c)
            coming = std::max(coming, peak(block[c].subspan(start, step_)));
        // The gain is low enough for the outgoing step at both ends of its ramp, and so all along it. The
        // margin is for rounding.
        const float next_allowed = coming > 1 ? 0.99999F / coming : 1;
        const float released = gain_ + (1.001F - gain_) * release_;
        const float next_gain = std::min({allowed_, next_allowed, released});
        for (std::size_t c = 0; c < block.channels(); ++c) {
            const auto out = block[c].subspan(start, step_);
            std::ranges::copy(pasts_[c].delayed(step_, block.frames()).subspan(start, step_), out.begin());
            apply_ramp(gain_, next_gain, out);
        }
        gain_ = next_gain;
        allowed_ = next_allowed;
        lowest_ = std::min(lowest_, gain_);
    }
}

} // namespace acousma
