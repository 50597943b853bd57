#pragma once

// A song is separated into parts first. Its entities are then chosen from the separated stems.

#include "analysis/parts/plan.hpp"
#include "analysis/songs/back_end.hpp"

namespace acousma {

/// Returns nothing for a song. Any other recording gets an entity for each direction, and a direction with a
/// high mask variance is split into parts.
std::optional<Plan> plan_unless_song(const Clip& recording, const Localisation& found,
                                     const SongBackEnds& back_ends, const Progress& progress);

/// The plan by directions, even if the recording is a song.
Plan plan_split_directions(const Localisation& found, int rate, const PartStatistics& statistics,
                           const SongModel& model);

/// An entity where `image` lies between the loudspeakers.
PlannedEntity place_of(Part part, const Covariance& image, const Directions& directions);

/// The plan for what remains after a song's parts: any instruments with a direction of their own in `sample`,
/// and then the remainder. `sample` must have its channel fault removed, and may be null.
Plan plan_rest(const SharedClip& sample, const Covariance& image, const Directions& directions, int rate);

struct SongEntity {
    SongPart part;
    PlannedEntity place; ///< its `part` is not used
    SharedClip sound;
};

/// The entities of a song, from a back end's `stems`: the parts that are present, then any other instruments
/// with a direction of their own, then the remainder. They add up to the sum of the stems.
std::vector<SongEntity> song_entities(const SongBackEnd& back_end, std::span<const SharedClip> stems,
                                      const Directions& directions, const Progress& progress);

} // namespace acousma
