#pragma once

#include "app/ui/model/session.hpp"
#include "app/ui/shell/texture.hpp"
#include "app/ui/views/timeline_picture.hpp"

namespace acousma {

/// The transport's buttons, and the piece from start to end as a waveform or a spectrogram, coloured
/// by source. A click seeks, and a drag marks a loop.
class TimelineView {
public:
    /// Fills the current window.
    void draw(Session& session);

private:
    void buttons(Session& session);
    void refresh(Session& session);

    enum View { waveform, spectrogram, notes };

    int view_ = waveform;
    int pictured_view_ = -1;
    std::vector<TimelineLayer> layers_; // as pictured
    Texture picture_;
};

} // namespace acousma
