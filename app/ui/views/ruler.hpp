#pragma once

#include "app/ui/model/scene_editor.hpp"
#include "app/ui/model/transport.hpp"
#include "app/ui/views/time_axis.hpp"

namespace acousma {

/// The scale of time, with the markers and the ends of the marked stretch, which can be dragged.
class Ruler {
public:
    Ruler(SceneEditor& editor, Transport& transport) : editor_(&editor), transport_(&transport) {}

    bool counts_bars = false; ///< if the scene has any; marks then snap to them

    void draw(const TimeAxis& axis);

    /// For the item just drawn: a click on it seeks, and a drag marks a stretch.
    void seek_or_mark(const TimeAxis& axis);

private:
    const BeatGrid* grid() const;
    Seconds snap(Seconds time, const TimeAxis& axis) const;
    void loop_ends(TimeRange& loop, const TimeAxis& axis, ImU32 with) const;
    void markers(const TimeAxis& axis);
    void marker_menu();

    SceneEditor* editor_;
    Transport* transport_;
    std::size_t renamed_ = 0; // the marker whose menu is open
};

} // namespace acousma
