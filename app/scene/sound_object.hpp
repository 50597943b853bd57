#pragma once

// Sound as objects: unpanned tracks, each with where it is and how loud, for another renderer to place.

#include "audio/core/clip.hpp"
#include "spatial/geometry/direction.hpp"

#include <string>

namespace acousma {

/// A track gets here from the point before in a straight line.
struct ObjectPoint {
    Seconds time;
    Direction direction;
    double spread = 0;
    double gain = 1;
};

/// One point of a source's image.
struct ObjectTrack {
    std::string name;
    std::vector<ObjectPoint> points; ///< the first is at 0, and the last at the end
    SharedClip sound;                ///< mono, and within full scale
};

struct SoundObject {
    std::string name;
    std::vector<ObjectTrack> tracks;
};

} // namespace acousma
