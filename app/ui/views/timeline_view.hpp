#pragma once

#include "app/ui/shell/texture.hpp"
#include "app/ui/views/lanes.hpp"
#include "app/ui/views/ruler.hpp"
#include "app/ui/views/timeline_picture.hpp"

namespace acousma {

/// A ruler, and as much of the scene as is zoomed to: as a waveform or a spectrogram
/// coloured by source, as one source's notes, or in lanes.
class TimelineView {
public:
    TimelineView(SceneEditor& editor, Transport& transport, Pictures& pictures)
        : editor_(&editor), transport_(&transport), pictures_(&pictures), ruler_(editor, transport),
          lanes_(editor, pictures) {}

    /// What the Practise view adds.
    struct Extras {
        bool bars; ///< the ruler counts those, and marks snap to them
        std::span<const NoteFrame> sung;
    };

    /// Fills the rest of the current window.
    void draw(TimelineMode mode, const Extras& extras = {});

    /// Zooms in, if the whole is shown and is longer.
    void show_at_most(Seconds length);

    /// Zoom, and a choice among the first `count` modes, at the right end of the current row.
    void view_controls(TimelineMode& mode, std::size_t count);

private:
    bool shows_lanes() const noexcept { return mode_ == TimelineMode::lanes; }
    TimeRange shown() const;
    void show(Seconds start, Seconds length);

    void zoom_by(double factor, Seconds fixed);
    void navigate(const TimeAxis& axis);
    void scroll_bar(const TimeAxis& axis);
    void refresh_picture();
    void paint_marks(const TimeAxis& axis) const;

    SceneEditor* editor_;
    Transport* transport_;
    Pictures* pictures_;
    TimelineMode mode_ = TimelineMode::waveform;
    Seconds whole_{1}; // all that can be scrolled to
    Ruler ruler_;
    SourceLanes lanes_;
    std::tuple<TimelineMode, TimeRange, std::vector<TimelineLayer>> pictured_;
    Texture picture_;
};

} // namespace acousma
