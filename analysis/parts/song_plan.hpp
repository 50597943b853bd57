#pragma once

// A song is separated into parts first, and its entities are then settled from those.

#include "analysis/parts/plan.hpp"
#include "analysis/songs/back_end.hpp"

namespace acousma {

/// Nothing for a song. Any other recording gets an entity for each direction, or for its parts if it is
/// crowded.
std::optional<Plan> plan_unless_song(const Clip& recording, const Localisation& found,
                                     const SongBackEnds& back_ends, const Progress& progress);

/// That plan, whatever the recording is.
Plan plan_split_directions(const Localisation& found, int rate, const PartStatistics& statistics,
                           const SongModel& model);

/// An entity where `image` lies between the loudspeakers.
PlannedEntity place_of(Part part, const Covariance& image, const Directions& directions);

/// For what a song's parts leave: any instruments that stand apart in `sample`, then the remainder. The
/// sample has no fault between its channels, and may be null.
Plan plan_rest(const SharedClip& sample, const Covariance& image, const Directions& directions, int rate);

struct SongEntity {
    SongPart part;
    PlannedEntity place; ///< its `part` is not used
    SharedClip sound;
};

/// The parts that a song has among a back end's `stems`, then any instrument that stands apart in what they
/// leave, then the remainder. They add up to the stems.
std::vector<SongEntity> song_entities(const SongBackEnd& back_end, std::span<const SharedClip> stems,
                                      const Directions& directions, const Progress& progress);

} // namespace acousma
