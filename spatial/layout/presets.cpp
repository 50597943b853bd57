#include "spatial/layout/layout.hpp"

#include <algorithm>
#include <charconv>
#include <numeric>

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

std::vector<Place> rings_of(std::span<const std::size_t> counts) {
    const bool has_top = counts.size() > 1 && counts.back() == 1;
    const double step = 90 / static_cast<double>(counts.size() - (has_top ? 1 : 0));
    std::vector<Place> places;
    for (std::size_t ring = 0; ring < counts.size(); ++ring)
        for (std::size_t i = 0; i < counts[ring]; ++i)
            places.push_back(
                {SpeakerRole::unnamed,
                 wrapped({360 * static_cast<double>(i) / static_cast<double>(counts[ring])}).value,
                 step * static_cast<double>(ring)});
    return places;
}

std::vector<Place> pairs_of(std::size_t count) {
    std::vector<Place> places;
    for (std::size_t pair = 0; pair < count / 2; ++pair)
        for (const double side : {1, -1})
            places.push_back({SpeakerRole::unnamed,
                              side * 360 * (static_cast<double>(pair) + 0.5) / static_cast<double>(count)});
    return places;
}

Layout ring(std::size_t count) {
    return from_places("ring" + std::to_string(count), rings_of({&count, 1}));
}

/// Of "12,8,4"; none if any is not a count of loudspeakers.
std::vector<std::size_t> counts_in(std::string_view text) {
    std::vector<std::size_t> counts;
    for (std::size_t first = 0; first <= text.size();) {
        const std::string_view digits = text.substr(first, text.find(',', first) - first);
        std::size_t& count = counts.emplace_back();
        if (std::from_chars(digits.begin(), digits.end(), count).ptr != digits.end() || count == 0 ||
            count > most_speakers)
            return {};
        first += digits.size() + 1;
    }
    return std::reduce(counts.begin(), counts.end()) <= most_speakers ? counts : std::vector<std::size_t>();
}

std::optional<Layout> counted_layout(std::string_view name) {
    const std::string_view shape = name.substr(0, name.find(':') + 1); // npos + 1 is 0
    const std::vector<std::size_t> counts = counts_in(name.substr(shape.size()));
    if ((shape == "ring:" && counts.size() == 1) || (shape == "dome:" && !counts.empty()))
        return from_places(std::string(name), rings_of(counts));
    if (shape == "pairs:" && counts.size() == 1 && counts.front() % 2 == 0)
        return from_places(std::string(name), pairs_of(counts.front()));
    return std::nullopt;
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
    return found == preset_layouts().end() ? counted_layout(name) : std::optional(*found);
}

} // namespace acousma
