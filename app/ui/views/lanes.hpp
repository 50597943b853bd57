#pragma once

#include "app/ui/model/session.hpp"
#include "app/ui/views/time_axis.hpp"

namespace acousma {

/// A lane for each source: its waveform, which is dragged to set its start; its gain curve; and along the
/// foot the keyframes of its path. A double click adds a point, a drag moves it and a right click removes it.
class SourceLanes {
public:
    /// Fills `axis`, and scrolls up and down.
    void draw(Session& session, const TimeAxis& axis);

private:
    struct Held {
        enum class Kind { sound, gain, keyframe } kind = Kind::sound;
        std::size_t index = 0;
    };

    static Held held_at(ImVec2 pointer, const Source& source, const TimeAxis& lane, double stretch);
    void edit(Source& source, const TimeAxis& lane, double stretch);

    Held held_;
};

} // namespace acousma
