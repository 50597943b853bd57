#include "app/ui/views/partials_map.hpp"

#include <algorithm>

namespace acousma {
namespace {

/// Calls `use` with the two ends of each piece of a track's line that lies partly between `left` and `right`.
template <class Use>
void for_each_line(const Track& track, const PartialsMap& map, float left, float right, const Use& use) {
    const Partial points = track.during({map.time_at(left), map.time_at(right)});
    for (std::size_t i = 1; i < points.size(); ++i)
        use(map.at(points[i - 1]), map.at(points[i]));
}

float distance_to_line(ImVec2 pixel, ImVec2 a, ImVec2 b) {
    const ImVec2 along = b - a;
    const ImVec2 offset = pixel - a;
    const float share = std::clamp(
        (offset.x * along.x + offset.y * along.y) / (square(along.x) + square(along.y) + 1e-9F), 0.0F, 1.0F);
    return std::hypot(offset.x - share * along.x, offset.y - share * along.y);
}

} // namespace

void PartialsMap::zoom_by(float time_factor, float pitch_factor, ImVec2 pixel) {
    const ImVec2 fixed{(pixel.x - corner.x) / size.x, 1 - (pixel.y - corner.y) / size.y};
    for (const auto& [axis, factor] :
         {std::pair{&ImVec2::x, time_factor}, std::pair{&ImVec2::y, pitch_factor}}) {
        const float span = high.*axis - low.*axis;
        const float new_span = std::clamp(span * factor, 0.01F, 1.0F);
        low.*axis = std::clamp(low.*axis + fixed.*axis * (span - new_span), 0.0F, 1 - new_span);
        high.*axis = low.*axis + new_span;
    }
}

const Track* PartialsMap::track_near(std::span<const Track> tracks, ImVec2 pixel, float reach) const {
    const Track* nearest = nullptr;
    float least = reach;
    for (const Track& track : tracks)
        for_each_line(track, *this, pixel.x - reach, pixel.x + reach, [&](ImVec2 a, ImVec2 b) {
            if (const float distance = distance_to_line(pixel, a, b); distance < least) {
                least = distance;
                nearest = &track;
            }
        });
    return nearest;
}

std::set<Id> PartialsMap::tracks_through(std::span<const Track> tracks, ImVec2 from, ImVec2 to) const {
    const ImVec2 first{std::min(from.x, to.x), std::min(from.y, to.y)};
    const ImVec2 last{std::max(from.x, to.x), std::max(from.y, to.y)};
    std::set<Id> ids;
    for (const Track& track : tracks)
        for_each_line(track, *this, first.x, last.x, [&](ImVec2 a, ImVec2 b) {
            const auto y_at = [&](float x) {
                return std::lerp(a.y, b.y, std::clamp((x - a.x) / (b.x - a.x + 1e-9F), 0.0F, 1.0F));
            };
            if (std::max(y_at(first.x), y_at(last.x)) >= first.y &&
                std::min(y_at(first.x), y_at(last.x)) <= last.y)
                ids.insert(track.id);
        });
    return ids;
}

} // namespace acousma
