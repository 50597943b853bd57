#pragma once

#include "app/ui/shell/texture.hpp"
#include "app/ui/views/lanes.hpp"
#include "app/ui/views/ruler.hpp"
#include "app/ui/views/timeline_picture.hpp"

namespace acousma {

/// The transport's buttons, a ruler, and as much of the piece as is zoomed to: as a waveform or a spectrogram
/// coloured by source, as one source's notes, or in lanes.
class TimelineView {
public:
    /// Fills the current window.
    void draw(Session& session);

    bool shows_lanes() const noexcept { return view_ == View::lanes; }
    void show_lanes() noexcept { view_ = View::lanes; }

private:
    enum class View { waveform, spectrogram, notes, lanes };

    void view_controls(Seconds playhead);
    void zoom_by(double factor, Seconds fixed);
    void navigate(Session& session, const TimeAxis& axis);
    void scroll_bar(const TimeAxis& axis);
    void refresh(Session& session, const TimeAxis& axis);

    View view_ = View::waveform;
    Seconds whole_{1}; // all that can be scrolled to
    Seconds start_;
    double zoom_ = 1; // the share of that which is in view
    Ruler ruler_;
    SourceLanes lanes_;
    std::tuple<View, Seconds, std::vector<TimelineLayer>> pictured_;
    Texture picture_;
};

} // namespace acousma
