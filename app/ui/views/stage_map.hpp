#pragma once

#include "app/ui/shell/theme.hpp"
#include "spatial/geometry/direction.hpp"

#include <algorithm>

namespace acousma {

inline float length_of(ImVec2 v) {
    return std::hypot(v.x, v.y);
}

/// Between places round the listener and pixels. Ahead is up. Distance is compressed outwards, because
/// the first metres matter most. As a `dome` it shows height instead, with straight up in the middle.
struct StageMap {
    ImVec2 centre;
    float radius; ///< of the floor, in pixels
    Metres reach; ///< the distance at the floor's edge
    bool dome = false;

    static constexpr Metres knee{0.9};
    static constexpr Degrees lowest_shown{-20};

    float radius_of_height(Degrees elevation) const {
        return radius *
               static_cast<float>(std::min((Degrees{90} - elevation) / (Degrees{90} - lowest_shown), 1.0));
    }

    Degrees elevation_at(ImVec2 pixel) const {
        return Degrees{90} -
               (Degrees{90} - lowest_shown) * std::min(length_of(pixel - centre) / radius, 1.0F);
    }

    float radius_of(Metres distance) const {
        const auto squeeze = [](Metres d) { return d / (d + knee); };
        return radius * static_cast<float>(squeeze(std::min(distance, reach)) / squeeze(reach));
    }

    ImVec2 at(Degrees azimuth, float pixels_out) const {
        const auto angle = static_cast<float>(radians(azimuth));
        return centre - ImVec2(std::sin(angle), std::cos(angle)) * pixels_out;
    }

    ImVec2 at(const Position& position) const {
        return at(position.azimuth,
                  dome ? radius_of_height(position.elevation) : radius_of(position.distance));
    }

    Degrees azimuth_at(ImVec2 pixel) const {
        return degrees(std::atan2(centre.x - pixel.x, centre.y - pixel.y));
    }

    Metres distance_at(ImVec2 pixel) const {
        const double squeezed = std::min(length_of(pixel - centre) / radius, 1.0F) * (reach / (reach + knee));
        return knee * (squeezed / (1 - squeezed));
    }
};

} // namespace acousma
