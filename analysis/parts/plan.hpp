#pragma once

#include "analysis/parts/part.hpp"
#include "analysis/separation/method.hpp"
#include "analysis/songs/part_statistics.hpp"

namespace acousma {

struct PlannedEntity {
    Degrees azimuth;
    Part part = Part::rest; ///< an unsplit direction is `rest`, unless one part dominates it
    Degrees width{};        ///< of a song's part; 0 for a point
    bool remainder = false; ///< it holds whatever a song's other entities do not
    ChannelCues cues{};
};

/// The entities (sound sources) that a recording will be separated into, and the separator that does it. A
/// plan is made once, so each entity lasts for the whole piece.
struct Plan {
    std::shared_ptr<const Separator> separator;
    std::vector<PlannedEntity> entities; ///< one for each of its stems

    /// For a song only: the separator for what remains after its parts are taken out. It gives the last
    /// entities.
    std::shared_ptr<const Separator> of_rest{};
};

/// One entity for each direction.
Plan plan_directions(Method method, const Localisation& found, int rate);

/// The same, but a direction that the lead, the bass or the percussion dominates is labelled as that part.
Plan plan_directions(Method method, const Localisation& found, int rate, const PartStatistics& statistics);

/// Whether a recording separates better by timbre, into a song's parts, than by direction.
bool is_song(const Localisation& found, const PartStatistics& statistics);

/// All four parts of a song, each at the position of its stereo image.
Plan plan_all_parts(const Localisation& found, int rate, const PartStatistics& statistics,
                    const SongModel& model);

/// The spatial model of what remains after a song's parts: a source at each of `places`. They are points,
/// except number `wide`, which takes all the wide sound.
Directions directions_in_rest(std::vector<Degrees> places, std::size_t wide, const ChannelCues& fault);

/// The parts that a song has, then any instrument that stands apart, then the remainder.
Plan plan_song(const Localisation& found, int rate, const PartStatistics& statistics, const SongModel& model);

/// Analyses the whole recording, and plans it as a song if it is one. Otherwise each direction is an entity,
/// separated by the `best` method. A direction that holds several sounds is split into parts, up to
/// `most_sources_unasked` entities in all.
Plan plan_entities(const Clip& recording, const Localisation& found, const Progress& progress = {},
                   const SongModel& model = shipped_song_model());

/// Splits a stereo clip into all four parts, whatever it holds.
Plan plan_parts(Degrees azimuth, int rate, const SongModel& model = shipped_song_model(),
                const ChannelCues& cues = {});

} // namespace acousma

// Deprecated names, for programs that still use them.
#include "analysis/songs/hearing.hpp"
