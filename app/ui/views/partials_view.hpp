#pragma once

#include "app/ui/model/session.hpp"
#include "app/ui/shell/file_dialog.hpp"
#include "app/ui/shell/texture.hpp"

namespace acousma {

/// The session's `PartialsStudy`: partials over a spectrogram. The wheel zooms and a drag selects.
class PartialsView {
public:
    /// Fills the current window.
    void draw(Session& session, FileDialog& dialog);

private:
    /// The part of time and frequency in view, as shares of the whole; frequency is logarithmic.
    struct Zoom {
        ImVec2 low{0, 0};
        ImVec2 high{1, 1};
    };

    void toolbar(Session& session, PartialsStudy& study, FileDialog& dialog);
    void zoom_by(float time_factor, float pitch_factor, ImVec2 fixed);
    void paint_spectrogram(const PartialsStudy& study);
    void paint_partials(const PartialsStudy& study) const;
    void paint_scales(const PartialsStudy& study) const;
    void select(Session& session, PartialsStudy& study, ImVec2 from, ImVec2 to) const;
    ImVec2 pixel_of(const PartialsStudy& study, double seconds, double hz) const;

    std::weak_ptr<PartialsStudy> shown_;
    Zoom zoom_;
    bool stale_ = true;
    ImVec2 corner_;
    ImVec2 size_;
    Texture picture_;
};

} // namespace acousma
