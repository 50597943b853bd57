#pragma once

#include "app/ui/model/session.hpp"
#include "app/ui/views/time_axis.hpp"

namespace acousma {

/// The scale of time, with the markers and the ends of the loop, which can be dragged.
class Ruler {
public:
    void draw(Session& session, const TimeAxis& axis);

private:
    void markers(Session& session, const TimeAxis& axis);

    std::size_t renamed_ = 0; // the marker whose menu is open
};

/// For the item just drawn: a click on it seeks, and a drag marks a stretch.
void seek_or_mark(Session& session, const TimeAxis& axis);

/// At the playhead.
void add_marker(Session& session);

} // namespace acousma
