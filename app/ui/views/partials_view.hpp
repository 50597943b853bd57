#pragma once

#include "app/ui/model/partial_editor.hpp"
#include "app/ui/shell/file_dialog.hpp"
#include "app/ui/shell/texture.hpp"
#include "app/ui/views/partials_map.hpp"

namespace acousma {

/// The partials that are being edited, over a spectrogram. The wheel zooms, and a click or a drag selects.
class PartialsView {
public:
    explicit PartialsView(PartialEditor& partials) : partials_(&partials) {}

    /// Fills the current window.
    void draw(const Scene& scene, Seconds playhead, Workspace& workspace, FileDialog& dialog);

private:
    void toolbar(const Scene& scene, Workspace& workspace, FileDialog& dialog);
    void zoom_by(float time_factor, float pitch_factor, ImVec2 pixel);
    void select(ImVec2 from, ImVec2 to);
    void read_out(ImVec2 pixel) const;
    void paint_spectrogram();

    PartialEditor* partials_;
    std::weak_ptr<const PartialAnalysis> shown_;
    PartialsMap map_;
    bool cuts_ = false;         // a box selects only the time that it covers
    std::vector<float> levels_; // of the picture's pixels, in decibels; empty if it is out of date
    Texture picture_;
};

} // namespace acousma
