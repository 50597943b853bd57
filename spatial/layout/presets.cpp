#include "spatial/layout/layout.hpp"

#include <algorithm>

namespace acousma {
namespace {

struct Place {
    SpeakerRole role;
    double azimuth;
    double elevation = 0;
};

constexpr Metres preset_radius{2};

Layout from_places(std::string name, const std::vector<Place>& places) {
    Layout layout{std::move(name), {}, 0};
    for (const Place& place : places)
        layout.speakers.push_back({.channel = layout.speakers.size() + 1,
                                   .position = {{place.azimuth}, {place.elevation}, preset_radius},
                                   .subwoofer = place.role == SpeakerRole::low_frequency,
                                   .role = place.role});
    return layout;
}

/// Channel 1 is ahead, and the rest follow to the left.
Layout ring(int count) {
    std::vector<Place> places(count);
    for (int i = 0; i < count; ++i)
        places[i] = {SpeakerRole::unnamed, wrapped(Degrees{360.0 * i / count}).value};
    return from_places("ring" + std::to_string(count), places);
}

/// Angles are those of ITU-R BS.2051. The order is WAVE's, which has backs before sides.
std::vector<Layout> make_presets() {
    using enum SpeakerRole;
    const auto surround = [](const std::vector<Place>& more) {
        std::vector<Place> places{{left, 30}, {right, -30}, {centre, 0}, {low_frequency, 15}};
        places.insert(places.end(), more.begin(), more.end());
        return places;
    };
    std::vector<Place> seven =
        surround({{back_left, 135}, {back_right, -135}, {side_left, 90}, {side_right, -90}});
    const Layout seven_one = from_places("7.1", seven);
    seven.insert(seven.end(), {{top_front_left, 45, 30},
                               {top_front_right, -45, 30},
                               {top_back_left, 135, 30},
                               {top_back_right, -135, 30}});
    return {from_places("stereo", {{left, 30}, {right, -30}}),
            from_places("quad", {{left, 45}, {right, -45}, {back_left, 135}, {back_right, -135}}),
            from_places("5.1", surround({{back_left, 110}, {back_right, -110}})),
            seven_one,
            from_places("7.1.4", seven),
            ring(8),
            ring(16)};
}

} // namespace

const std::vector<Layout>& preset_layouts() {
    static const std::vector<Layout> presets = make_presets();
    return presets;
}

std::optional<Layout> preset_layout(std::string_view name) {
    const auto found = std::ranges::find(preset_layouts(), name, &Layout::name);
    return found == preset_layouts().end() ? std::nullopt : std::optional(*found);
}

} // namespace acousma
