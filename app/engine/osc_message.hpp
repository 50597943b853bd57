#pragma once

#include "app/scene/scene.hpp"
#include "spatial/render/rig.hpp"

namespace acousma {

struct OscMessage {
    std::string address;
    std::vector<double> values;
    std::vector<std::string> texts{}; ///< its other arguments

    bool is_query() const noexcept { return values.empty() && texts.empty(); }
};

/// What a message does not say of itself.
struct OscContext {
    Seconds playhead{};
    Metres rim{1};                   ///< what a distance of 1 stands for, unless the sender says
    bool distance_in_metres = false; ///< as `Settings::osc_distance_in_metres`
};

/// With DBAP a source stands among the loudspeakers, so the rim is theirs. Other panners put it at 1 m.
inline Metres rim_of(const Playback& playback) {
    Metres rim{1};
    if (playback.layout && playback.law == PanningLaw::dbap)
        for (const Speaker& speaker : playback.layout->speakers)
            rim = std::max(rim, speaker.position.distance);
    return rim;
}

/// Senders number sources from 1: the inputs by their own numbers, and then the others in the scene's order.
/// Null if there is none.
inline Source* source_numbered(Scene& scene, std::size_t number) {
    std::size_t other = scene.inputs();
    for (Source& source : scene.sources)
        if ((source.input ? *source.input : ++other) == number)
            return &source;
    return nullptr;
}

/// From the centre to a corner of the cube whose faces are 1 away.
inline constexpr double cube_corner = std::numbers::sqrt3;

} // namespace acousma
