#include "spatial/head/parametric_head.hpp"

namespace acousma {

ParametricHead::ParametricHead(const FrequencyGrid& grid) {
    for (std::size_t bin = 0; bin < grid.bins(); ++bin)
        cues_.push_back(head_cues(grid.hz(bin)));
}

void ParametricHead::respond(const Aim& aim, Timing timing, const EarResponses& ears) const noexcept {
    constexpr double nepers_per_db = std::numbers::ln10 / 20;
    const double sine = aim.direction.unit().y * (1 - aim.spread);
    for (std::size_t bin = 0; bin < ears[0].size(); ++bin) {
        // The paper's gains multiply to 1, which makes a side source much louder; ours have unit power.
        const float ratio = std::exp(static_cast<float>(cues_[bin].level_db(sine) * nepers_per_db));
        const float right = 1 / std::sqrt(1 + ratio * ratio);
        const Complex half_turn = std::polar(1.0F, static_cast<float>(cues_[bin].phase(sine) / 2));
        Complex common = 1;
        if (timing == Timing::nearer_ear)
            common = sine > 0 ? std::conj(half_turn) : half_turn;
        ears[0][bin] = ratio * right * half_turn * common;
        ears[1][bin] = right * std::conj(half_turn) * common;
    }
}

} // namespace acousma
