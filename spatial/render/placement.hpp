#pragma once

#include "spatial/render/voice.hpp"

namespace acousma {

/// What a source's position and spread come to.
struct Placement {
    Aim aim;
    Metres distance; ///< for the air and the time of flight
    float gain;
};

/// `reach` is `Panner::reach`. Within it a source is among the audience, and sounds as it does at 1 m.
inline Placement placement_of(const VoiceControl& control, std::optional<Metres> reach) {
    const Metres distance = control.position.distance;
    if (reach) {
        const Metres outer = std::max(distance, *reach);
        return {{control.position.direction(), control.spread, distance},
                reference_distance + outer - *reach,
                static_cast<float>(*reach / outer)};
    }
    const double focus = (1 - control.spread) * std::min(1.0, distance / inner_radius);
    return {{control.position.direction(), 1 - focus}, distance, distance_gain(distance)};
}

} // namespace acousma
