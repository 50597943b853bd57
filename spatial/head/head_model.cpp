#include "spatial/head/head_model.hpp"

#include <algorithm>
#include <array>

namespace acousma {
namespace {

struct Row {
    double hz;
    double alpha;
    double beta;
    double level_bend;
    double phase_bend;
    double level_spread;
    double phase_spread;
};

constexpr auto table = std::to_array<Row>({
#include "assets/head/head_model.inc"
});

} // namespace

HeadCues head_cues(double hz) noexcept {
    const double held = std::clamp(hz, table.front().hz, table.back().hz);
    const auto above = std::ranges::lower_bound(table.begin() + 1, table.end(), held, {}, &Row::hz);
    const Row& below = *(above - 1);
    const double share = (held - below.hz) / (above->hz - below.hz);
    const auto between = [&](double Row::*column) {
        return std::lerp(below.*column, (*above).*column, share);
    };

    // Below the table's lowest frequency, the level difference fades out while the delay stays (Kuhn, 1977).
    const double shadow = square(std::min(1.0, hz / held));
    return {.alpha = between(&Row::alpha) * shadow,
            .widest_phase = 2 * pi * hz * between(&Row::beta) * head_radius.value / speed_of_sound,
            .level_bend = between(&Row::level_bend),
            .phase_bend = between(&Row::phase_bend),
            .level_spread_db = between(&Row::level_spread),
            .phase_spread = between(&Row::phase_spread)};
}

} // namespace acousma
