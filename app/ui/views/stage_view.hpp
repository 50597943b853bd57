#pragma once

#include "app/ui/model/session.hpp"
#include "app/ui/views/stage_map.hpp"

namespace acousma {

/// The stage from above, and what the pointer does on it: it drags sources, their keyframes, the
/// marks of their origins and loudspeakers, and adds a source where the histogram is clicked.
class StageView {
public:
    /// Fills the current window. Loudspeakers can be dragged only while they are being edited.
    void draw(Session& session, bool editing_speakers);

private:
    struct Target {
        enum class Kind { nothing, source, keyframe, origin, histogram, speaker } kind = Kind::nothing;
        SourceId source = 0;
        std::size_t index = 0; // of a loudspeaker or a keyframe
        ImVec2 grip{};         // from the pointer to the thing's centre
    };

    static Target target_at(ImVec2 pointer, const StageMap& map, Session& session, bool editing_speakers);
    void press(const Target& hovered, const StageMap& map, Session& session);
    void drag(const StageMap& map, Session& session);
    void drag_source(Source& source, Position to, Session& session);
    void release(const StageMap& map, Session& session);

    Target held_;
    Metres reach_{4};
    bool dome_ = false;
    Path earlier_path_; // of the source whose motion is being recorded
    Path gesture_;
};

} // namespace acousma
