#pragma once

#include "app/ui/model/session.hpp"
#include "app/ui/views/stage_map.hpp"

namespace acousma {

/// The stage from above, and what the pointer does on it: it drags sources, the marks of their
/// origins and loudspeakers, and adds a source where the histogram is clicked.
class StageView {
public:
    /// Fills the current window. Loudspeakers can be dragged only while they are being edited.
    void draw(Session& session, bool editing_speakers);

private:
    struct Target {
        enum class Kind { nothing, source, origin, histogram, speaker } kind = Kind::nothing;
        SourceId source = 0;
        std::size_t speaker = 0;
        ImVec2 grip{}; // from the pointer to the thing's centre
    };

    static Target target_at(ImVec2 pointer, const StageMap& map, Session& session, bool editing_speakers);
    void drag(const StageMap& map, Session& session);
    void drag_source(Source& source, Position to, Session& session);
    void release(const StageMap& map, Session& session);

    Target held_;
    Metres reach_{4};
    Path earlier_path_; // of the source whose motion is being recorded
    Path gesture_;
};

} // namespace acousma
