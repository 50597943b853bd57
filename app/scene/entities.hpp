#pragma once

// The sources of a scene that were separated from one recording.

#include "analysis/localisation/directions.hpp"
#include "analysis/parts/song_plan.hpp"
#include "app/scene/scene.hpp"

namespace acousma {

inline constexpr const char* ambience_name = "Ambience";

std::string name_of(SongPart part);

/// "Left 22", "Centre", "Right 8".
std::string name_of_direction(Degrees azimuth);

/// Whether it is still named after its direction, its part or both.
bool has_given_name(const Source& source);

/// A source at its origin, named after it, with no sound yet.
Source entity_at(Degrees origin, Recording recording);

/// The sound and origin of `fresh`, with everything that the user has changed about `old`.
Source inheriting(const Source& old, const Source& fresh);

/// With no sound yet. A part is named "Lead", "Bass" or "Percussion", a song's remainder "Rest", and any
/// other after its direction.
std::vector<Source> entities_of(const Plan& plan, Recording recording);

/// The same for a song, each with its sound.
std::vector<Source> entities_of(std::span<const SongEntity> song);

/// An entity in the centre for each part, with no sound yet.
std::vector<Source> centred_parts(std::span<const SongPart> parts);

/// The two entities of `voice_separator`, with no sound yet.
std::vector<Source> voices_at(Degrees origin, Recording recording);

/// Each entity with the stem of the same index.
std::vector<Source> playing(std::vector<Source> entities, std::span<const SharedClip> stems);

/// One of the entities that `whole` is split into, where the user put that and set as that is.
Source split_from(const Source& whole, const Source& heir, bool keeps_identity);

/// Puts `heirs` in the place of whichever source plays `sound`. The last of them keeps its identity.
void hand_down(Scene& scene, const SharedClip& sound, std::span<const Source> heirs);

/// The recording that the scene's entities add up to; null if it has none, or they do not match.
SharedClip recording_of(const Scene& scene);

/// The distinct origins of the scene's entities.
std::vector<Degrees> origins_of(const Scene& scene);

/// Whether it is a lead, a bass or a percussion that was told by its sound, and which no direction could
/// give.
bool is_song_part(const Source& source, const Scene& scene);

/// The scene less those. Corrections of directions are about what is left.
Scene without_song_parts(Scene scene);

/// Puts `entities` in the place of the scene's own, but for a song's parts. One found near an old one takes
/// over the name, place and settings that the user gave that.
void replace_entities(Scene& scene, std::vector<Source> entities);

/// Whether both are entities, with sounds that can be added.
bool can_merge(const Source& a, const Source& b);

/// Makes one source of two entities. It keeps the settings of `kept`.
void merge_entities(Scene& scene, SourceId kept, SourceId absorbed);

} // namespace acousma
