#pragma once

// The stage's picture, from the floor up. Nothing here reacts to the pointer.

#include "app/ui/model/scene_editor.hpp"
#include "app/ui/model/transport.hpp"
#include "app/ui/views/disc_layout.hpp"
#include "app/ui/views/stage_map.hpp"

namespace acousma {

/// How far the histogram may rise beyond the floor's edge.
inline float histogram_height() {
    return px(52);
}

/// Where an entity's origin is marked, at the foot of the histogram.
inline ImVec2 origin_mark(const StageMap& map, Degrees origin) {
    return map.at(origin, map.radius - px(7));
}

/// A source's mark, with the icon of its part or else its number. `index` is in the scene, from 0.
void paint_badge(const Source& source, std::size_t index, ImVec2 centre, float radius, bool heard);

inline constexpr std::size_t most_keyframes_shown = 200;

/// Those that can be picked up: the inspected source's, unless they are too many to tell apart.
inline std::span<const Keyframe> keyframes_shown(const Source& source, const Selection& selection) {
    const Path& path = *source.automation.path;
    return source.id == selection.last() && path.size() <= most_keyframes_shown ? std::span(path)
                                                                                : std::span<const Keyframe>();
}

/// What the handles beside the selected source set: a stereo source's width, or a mono one's spread.
struct WidthHandles {
    Automated what;
    double per_degree;
    std::array<ImVec2, 2> spots; ///< left and right, a little outside the source
};
WidthHandles width_handles(const StageMap& map, const Source& source, Seconds playhead);

void paint_floor(const StageMap& map);
void paint_histogram(const StageMap& map, const Localisation& found, const Scene& scene);
void paint_speakers(const StageMap& map, const Layout& layout, const Transport& transport, bool editable);
void paint_listener(const StageMap& map, Degrees yaw, bool headphones, const Transport& transport);
void paint_sources(const StageMap& map, const SceneEditor& editor, const Transport& transport,
                   std::span<const Disc> discs);

} // namespace acousma
