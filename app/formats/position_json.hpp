#pragma once

#include "app/formats/json.hpp"
#include "app/scene/source.hpp"

namespace acousma {

/// The keys "azimuth", "elevation" and "distance"; what is left out is as in `fallback`.
inline Position read_position(JsonReader& json, const Position& fallback) {
    return {{json.number("azimuth", -largest_azimuth, largest_azimuth).value_or(fallback.azimuth.value)},
            {json.number("elevation", -90, 90).value_or(fallback.elevation.value)},
            {json.number("distance", 0, furthest_distance.value).value_or(fallback.distance.value)}};
}

inline void write_position(JsonWriter& json, const Position& position) {
    json.number("azimuth", position.azimuth.value)
        .number("elevation", position.elevation.value)
        .number("distance", position.distance.value);
}

} // namespace acousma
