#include "spatial/panning/vbap.hpp"

#include "audio/core/vectorised.hpp"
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

/// Within 2e-8 (Abramowitz and Stegun, 4.4.46). Unlike the library's, it vectorises.
double arc_cosine(double x) noexcept {
    const double size = std::min(std::abs(x), 1.0);
    double polynomial = -0.0012624911;
    for (const double term : {0.0066700901, -0.0170881256, 0.0308918810, -0.0501743046, 0.0889789874,
                              -0.2145988016, 1.5707963050})
        polynomial = polynomial * size + term;
    const double angle = std::sqrt(1 - size) * polynomial;
    return x < 0 ? pi - angle : angle;
}

/// Every loudspeaker within a widening cap joins in, by a window over its angle from the source.
/// The point fades as the cap grows, so that full spread has no direction left.
ACOUSMA_VECTORISED void widen(Vector3 source, double spread, std::span<const Vector3> speakers,
                              std::span<float> gains) noexcept {
    const double reach = pi * spread;
    const double everywhere = square(square(spread));
    for (std::size_t i = 0; i < gains.size(); ++i) {
        const double inside = std::clamp(1.5 - arc_cosine(dot(source, speakers[i])) / reach, 0.0, 1.0);
        const double cap = inside * inside * (3 - 2 * inside); // `smooth_step`, which does not vectorise
        const double window = cap + everywhere * (1 - cap);
        gains[i] = static_cast<float>(std::sqrt(square(gains[i] * (1 - spread)) + spread * square(window)));
    }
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
    widen(unit, aim.spread, units_, out);
    normalise_power(out);
}

} // namespace acousma
