#pragma once

#include "app/ui/model/partial_editor.hpp"
#include "app/ui/views/disc_layout.hpp"
#include "app/ui/views/stage_map.hpp"

namespace acousma {

/// The loudspeakers to show.
struct StageSpeakers {
    std::optional<Layout> layout;
    bool headphones;
    std::function<void(std::size_t index, const Speaker& moved)> move{}; ///< empty unless they can be dragged
};

/// The stage from above, and what the pointer does on it: it drags sources, their edges and keyframes, the
/// marks of their origins and loudspeakers, and opens the corrections of the analysis where the histogram is
/// clicked.
class StageView {
public:
    StageView(SceneEditor& editor, Transport& transport, PartialEditor& partials)
        : editor_(&editor), transport_(&transport), partials_(&partials) {}

    /// Fills the current window. `opening` says that a file is being read.
    void draw(const StageSpeakers& speakers, bool opening);

private:
    struct Target {
        enum class Kind { nothing, source, edge, keyframe, origin, histogram, speaker } kind = Kind::nothing;
        SourceId source = 0;
        std::size_t index = 0; // of a loudspeaker or a keyframe
        ImVec2 grip{};         // from the pointer to the thing's centre
    };

    void place_discs(const StageMap& map, ImVec2 corner, ImVec2 size, bool dragged);
    Target target_at(ImVec2 pointer, const StageMap& map, const StageSpeakers& speakers) const;
    void press(const Target& hovered, const StageMap& map);
    void drag(const StageMap& map, const StageSpeakers& speakers);
    void drag_source(const Source& source, Position to);
    void drag_edge(const Source& source, const StageMap& map, ImVec2 pixel);
    void release(const StageMap& map);

    SceneEditor* editor_;
    Transport* transport_;
    PartialEditor* partials_;
    Target held_;
    DiscLayout layout_;
    std::vector<Disc> discs_; // one for each source, as last drawn
    Degrees clicked_origin_;  // on the histogram
    Metres reach_{4};
};

} // namespace acousma
