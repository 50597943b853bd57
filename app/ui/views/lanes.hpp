#pragma once

#include "app/ui/model/pictures.hpp"
#include "app/ui/model/scene_editor.hpp"
#include "app/ui/views/time_axis.hpp"

namespace acousma {

/// A lane for each source, and what the pointer does in it: it moves, trims and fades regions, and adds,
/// drags and removes the points of a curve and the keyframes of the path.
class SourceLanes {
public:
    SourceLanes(SceneEditor& editor, const Pictures& pictures) : editor_(&editor), pictures_(&pictures) {}

    /// Fills `axis`, and scrolls up and down.
    void draw(const TimeAxis& axis, Seconds playhead);

private:
    struct Target {
        enum class Kind {
            nothing,
            region,
            start,
            end,
            fade_in,
            fade_out,
            point,
            keyframe
        } kind = Kind::nothing;
        RegionRef ref{};       // its region is 0 for a point or a keyframe
        std::size_t index = 0; // of a point or a keyframe
        Seconds grip{};        // from the pointer to the time that is dragged
    };

    Target target_at(ImVec2 pointer, const Source& source, const TimeAxis& lane) const;
    void react(const Source& source, const TimeAxis& lane, Seconds playhead);
    void press(const Target& hovered, const Source& source, const TimeAxis& lane);
    void drag_point(const Source& source, const TimeAxis& lane, Seconds time);
    void drag_region(const Region& region, const TimeAxis& lane, Seconds time, Seconds playhead);
    Seconds snapped(Seconds time, const TimeAxis& lane, Seconds playhead) const;
    void paint(const Source& source, const TimeAxis& lane, ImU32 with) const;
    void popup(Seconds playhead);

    SceneEditor* editor_;
    const Pictures* pictures_;
    Automated curve_ = Automated::gain; // the one that is edited
    Target held_;
    Target in_popup_;
    bool opens_popup_ = false;
};

} // namespace acousma
