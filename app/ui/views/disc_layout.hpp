#pragma once

#include "app/scene/id.hpp"
#include "app/ui/views/stage_map.hpp"

#include <cstddef>
#include <map>
#include <span>
#include <string>
#include <vector>

namespace acousma {

/// A source as the stage draws it: a disc, and under it its name.
struct Disc {
    SourceId source;
    ImVec2 place;      ///< where the source really is
    std::string label; ///< empty if there is no room for names
    int priority;      ///< the lowest keeps its place
    ImVec2 centre{};   ///< where it is drawn
};

/// Keeps discs and their names from covering one another or the listener. Each goes to the nearest free spot,
/// and glides there.
class DiscLayout {
public:
    /// The discs are smaller when there are many.
    static float radius_for(std::size_t count);
    static constexpr std::size_t most_labels = 20;

    /// Sets each disc's `centre`, within the area from `corner` to `end`, and on the floor if they are few.
    /// The one that is `held` is drawn at its place.
    void arrange(std::span<Disc> discs, const StageMap& map, ImVec2 corner, ImVec2 end, SourceId held);

private:
    std::map<SourceId, ImVec2> shifts_; // of each disc from its source's place, as last drawn
};

} // namespace acousma
