#include "spatial/panning/vbap.hpp"

#include "spatial/panning/gains.hpp"

#include <algorithm>

namespace acousma {
namespace {

std::vector<Direction> directions_of(std::span<const Speaker> speakers) {
    std::vector<Direction> directions;
    for (const Speaker& speaker : speakers)
        directions.push_back(speaker.position.direction());
    return directions;
}

} // namespace

Vbap::Vbap(std::span<const Speaker> speakers) : size_(speakers.size()), mesh_(directions_of(speakers)) {
    for (const Speaker& speaker : speakers)
        units_.push_back(speaker.position.direction().unit());
}

void Vbap::gains(const Aim& aim, std::span<float> out) const noexcept {
    const Vector3 unit = aim.direction.unit();
    std::ranges::fill(out, 0.0F);
    mesh_.blend(unit,
                [&](std::size_t speaker, double weight) { out[speaker] += static_cast<float>(weight); });
    normalise_power(out);
    if (aim.spread <= 0)
        return;

    // Every loudspeaker within a widening cap joins in, by a window over its angle from the source.
    // The point fades as the cap grows, so that full spread has no direction left.
    const double reach = pi * aim.spread;
    const double everywhere = square(square(aim.spread));
    for (std::size_t i = 0; i < out.size(); ++i) {
        const double angle = std::acos(std::clamp(dot(unit, units_[i]), -1.0, 1.0));
        const double window = std::lerp(smooth_step(1.5 - angle / reach), 1.0, everywhere);
        out[i] =
            static_cast<float>(std::sqrt(square(out[i] * (1 - aim.spread)) + aim.spread * square(window)));
    }
    normalise_power(out);
}

} // namespace acousma
