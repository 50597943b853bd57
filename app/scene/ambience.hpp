#pragma once

// Taking the reverberation off a recording's entities, and putting it back.

#include "app/scene/scene.hpp"
#include "audio/core/progress.hpp"

namespace acousma {

/// Whether it is off the entities, or has been asked to be.
bool ambience_is_on(const Scene& scene);

/// It can be put back only while the scene knows what it was taken from, so not in one that was saved that
/// way.
bool can_switch_ambience(const Scene& scene);

/// The operation of the Ambience button. Switching it on makes a request.
void set_ambience(Scene& scene, bool on);

/// What that request works out.
struct ExtractedAmbience {
    std::map<SourceId, Asset> direct_sounds;
    Source reverberation; ///< of them all; it has no regions if no entity is in stereo
};

/// This is long work, except for what is among `known`.
ExtractedAmbience extract_ambience(const Scene& scene, std::span<const Asset> known = {},
                                   const Progress& progress = {});

/// Leaves the entities their direct sound, and adds one source for their reverberation.
void use_ambience(Scene& scene, const ExtractedAmbience& ambience);

} // namespace acousma
