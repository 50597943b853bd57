#include "app/ui/views/disc_layout.hpp"

#include "app/ui/shell/widgets.hpp"

#include <algorithm>
#include <cmath>

namespace acousma {
namespace {

struct Footprint {
    ImVec2 corner;
    ImVec2 end;

    Footprint moved(ImVec2 by) const { return {corner + by, end + by}; }
    bool overlaps(const Footprint& other) const {
        return corner.x < other.end.x && other.corner.x < end.x && corner.y < other.end.y &&
               other.corner.y < end.y;
    }
    bool lies_in(const Footprint& area) const {
        return corner.x >= area.corner.x && corner.y >= area.corner.y && end.x <= area.end.x &&
               end.y <= area.end.y;
    }
};

/// The points of a grid, the nearest first. Upwards and downwards count as nearer, because ahead of the
/// listener that leaves a source's direction true.
const std::vector<ImVec2>& steps_outwards() {
    static const std::vector<ImVec2> steps = [] {
        constexpr int reach = 40;
        std::vector<ImVec2> grid;
        for (int y = -reach; y <= reach; ++y)
            for (int x = -reach; x <= reach; ++x)
                grid.emplace_back(static_cast<float>(x), static_cast<float>(y));
        std::ranges::stable_sort(grid, {}, [](ImVec2 step) { return std::hypot(step.x, 0.9F * step.y); });
        return grid;
    }();
    return steps;
}

} // namespace

float DiscLayout::radius_for(std::size_t count) {
    return px(count <= 12 ? 16 : count <= 40 ? 12 : 9);
}

void DiscLayout::arrange(std::span<Disc> discs, const StageMap& map, ImVec2 corner, ImVec2 end,
                         SourceId held) {
    const ImVec2 listener = map.centre;
    const float outer = radius_for(discs.size()) * 1.3F; // with its meter
    const float glide = std::min(1.0F, 16 * ImGui::GetIO().DeltaTime);
    std::vector<Disc*> order;
    for (Disc& disc : discs)
        order.push_back(&disc);
    std::ranges::stable_sort(
        order, {}, [&](const Disc* disc) { return std::pair(disc->source != held, disc->priority); });

    std::vector<Footprint> taken{{listener - ImVec2(px(20), px(20)), listener + ImVec2(px(20), px(16))}};
    std::map<SourceId, ImVec2> shifts;
    for (Disc* disc : order) {
        const float half = std::max(outer, text_width(disc->label, Face::small) / 2 + px(5));
        const Footprint own{disc->place - ImVec2(half, outer),
                            disc->place + ImVec2(half, outer + (disc->label.empty() ? 0 : px(18)))};
        std::size_t last_hit = 0; // the next spot is likely to be in its way too
        const auto is_free = [&](ImVec2 shift) {
            const Footprint there = own.moved(shift);
            const bool over_histogram = discs.size() <= 8 && length_of(disc->place + shift - listener) >
                                                                 std::max(map.radius - outer - px(12),
                                                                          length_of(disc->place - listener));
            if (over_histogram || there.overlaps(taken[last_hit]) || !there.lies_in({corner, end}))
                return false;
            const auto hit =
                std::ranges::find_if(taken, [&](const Footprint& other) { return there.overlaps(other); });
            last_hit = (hit - taken.begin()) % taken.size();
            return hit == taken.end();
        };
        const float grid = outer / 3;
        const auto nearest = std::ranges::find_if(
            steps_outwards(), [&](ImVec2 step) { return disc->source == held || is_free(step * grid); });
        const ImVec2 wanted = nearest == steps_outwards().end() ? ImVec2() : *nearest * grid;
        const auto before = shifts_.find(disc->source);
        const ImVec2 left = before == shifts_.end() || disc->source == held
                                ? ImVec2()
                                : (before->second - wanted) * (1 - glide);
        shifts[disc->source] = wanted + (std::hypot(left.x, left.y) > 1 ? left : ImVec2());
        disc->centre = disc->place + shifts[disc->source];
        taken.push_back(own.moved(wanted));
    }
    shifts_ = std::move(shifts);
}

} // namespace acousma
