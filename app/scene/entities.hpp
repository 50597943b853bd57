#pragma once

// Entities: the sources of a scene that were separated from one recording, and add up to it.

#include "analysis/localisation/directions.hpp"
#include "analysis/parts/song_plan.hpp"
#include "app/scene/scene.hpp"

namespace acousma {

inline constexpr const char* ambience_name = "Ambience";

std::string name_of(SongPart part);

/// "Left 22", "Centre", "Right 8".
std::string name_of_direction(Degrees azimuth);

/// What the window calls it. A name such as "Left 22" is untrue once the source has moved, so its `number` in
/// the scene, from 1, stands in the direction's place: "Source 2", or "Lead 2" for "Lead, Left 22".
std::string shown_name(const Source& source, std::size_t number);
std::string shown_name(const Source& source, const Scene& scene);

/// Whether it is still named after its direction, its part or both.
bool has_given_name(const Source& source);

// These make entities that have no sound yet.

/// At its origin, and named after that.
Source entity_at(Degrees origin, Recording recording);

/// A part is named "Lead", "Bass" or "Percussion", a song's remainder "Rest", and any other after its
/// direction.
Source entity_of(const PlannedEntity& planned, SongPart part, Recording recording);
std::vector<Source> entities_of(const Plan& plan, Recording recording);

/// One in the centre for each part.
std::vector<Source> centred_parts(std::span<const SongPart> parts);

/// The two of `voice_separator`.
std::vector<Source> voices_at(Degrees origin, Recording recording);

/// The stems of `whole` as assets. `method` says how they were separated, as `Recipe::settings`.
std::vector<Asset> stem_assets(const Asset& whole, std::span<const SharedClip> stems,
                               const std::string& method);

/// Each entity with the stem of the same index.
std::vector<Source> playing(std::vector<Source> entities, std::span<const Asset> stems);

/// The recording that the scene's entities add up to; nothing if it has none, or they do not match.
std::optional<Asset> recording_of(const Scene& scene);

/// The distinct origins of the scene's entities.
std::vector<Degrees> origins_of(const Scene& scene);

/// Whether it is a lead, a bass or a percussion that was told by its sound, and which no direction could
/// give.
bool is_song_part(const Source& source, const Scene& scene);

/// The scene less those. Corrections of directions are about what is left.
Scene without_song_parts(Scene scene);

inline std::vector<Degrees> correctable_directions(const Scene& scene) {
    return origins_of(without_song_parts(scene));
}

} // namespace acousma
