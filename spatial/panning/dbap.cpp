#include "spatial/panning/gains.hpp"
#include "spatial/panning/panners.hpp"

#include <algorithm>

namespace acousma {
namespace {

/// The paper's spatial blur, as a share of the loudspeakers' spacing. A source at a loudspeaker is then
/// 14 dB softer in the next, and does not snap to the one as it passes.
constexpr double blur_share = 0.2;

/// Each gain is inverse to the distance between the source and that loudspeaker, which is the paper's
/// roll-off of 6 dB, and together they have unit power.
class DbapPanner : public Panner {
public:
    DbapPanner(std::span<const Speaker> speakers, int rate)
        : Panner(speakers.size(), 0, short_filters(rate, 0)) {
        for (const Speaker& speaker : speakers) {
            points_.push_back(speaker.position.point());
            reach_ = std::max(reach_, speaker.position.distance);
        }
        blur_ = {blur_share * mean_spacing(points_)};
    }

    std::optional<Metres> reach() const noexcept override { return reach_; }

    void route(const Aim& aim, Routing& routing) const noexcept override {
        // From far outside all loudspeakers would be equally far, so such a source is held at the rim.
        const Vector3 source = aim.direction.unit() * std::min(aim.distance, reach_).value;
        // Spread adds blur, until at 1 the distances count for nothing.
        const double focus = square(std::cos(aim.spread * pi / 2));
        const double blur = focus * square(blur_.value) + (1 - focus) * square(reach_.value);
        for (std::size_t s = 0; s < points_.size(); ++s) {
            const Vector3 way = points_[s] - source;
            routing.gains[s] = 1 / std::sqrt(static_cast<float>(focus * dot(way, way) + blur));
        }
        normalise_power(routing.gains);
    }

private:
    std::vector<Vector3> points_;
    Metres reach_{1};
    Metres blur_;
};

} // namespace

std::unique_ptr<Panner> make_dbap_panner(std::span<const Speaker> speakers, int rate) {
    return std::make_unique<DbapPanner>(speakers, rate);
}

} // namespace acousma
