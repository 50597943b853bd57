#pragma once

// Taking the room off a recording's entities, and putting it back.

#include "app/scene/scene.hpp"
#include "audio/core/progress.hpp"

namespace acousma {

/// One entity's sound, and the two that add up to it.
struct Dried {
    std::vector<SharedClip> whole;
    SharedClip direct;
    SharedClip reverberation;
};

/// Whether it is separated from a recording in stereo, and is not ambience itself.
bool can_dry(const Source& source);

/// For each of `sources` that can be dried. This is long work.
std::vector<Dried> dried(std::span<const Source> sources, const Progress& progress = {});

/// Leaves the sources their direct sound, and adds one entity for all their reverberation.
void take_room_off(Scene& scene, std::span<const Dried> sounds);

/// The reverse, for those of `sounds` that the scene still plays.
void put_room_back(Scene& scene, std::span<const Dried> sounds);

bool has_ambience(const Scene& scene);

} // namespace acousma
