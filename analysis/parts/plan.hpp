#pragma once

#include "analysis/parts/part.hpp"
#include "analysis/separation/method.hpp"
#include "analysis/songs/part_statistics.hpp"

namespace acousma {

struct PlannedEntity {
    Degrees azimuth;
    Part part = Part::rest; ///< also for a whole direction, unless that is plainly one of the others
    Degrees width{};        ///< of a song's part; 0 for a point
    bool remainder = false; ///< it is all that a song's other entities leave
    ChannelCues cues{};
};

/// What a recording is to be separated into. It is settled once, so entities last the whole piece.
struct Plan {
    std::shared_ptr<const Separator> separator;
    std::vector<PlannedEntity> entities; ///< one for each of its stems

    /// For a song, whose parts are taken out first: how what they leave is split into the last entities.
    std::shared_ptr<const Separator> of_rest{};
};

/// One entity for each direction.
Plan plan_directions(Method method, const Localisation& found, int rate);

/// The same, with any direction that is plainly the lead, the bass or the percussion marked as that.
Plan plan_directions(Method method, const Localisation& found, int rate, const PartStatistics& statistics);

/// Whether a recording is better taken apart by what its parts sound like than by where they are.
bool is_song(const Localisation& found, const PartStatistics& statistics);

/// All four parts of a song, each where it was heard.
Plan plan_all_parts(const Localisation& found, int rate, const PartStatistics& statistics,
                    const SongModel& model);

/// The model of what a song's parts leave: an instrument at each of `places`, but at one all that is wide.
Directions directions_in_rest(std::vector<Degrees> places, std::size_t wide, const ChannelCues& fault);

/// The parts that a song has, then any instrument that stands apart, then the remainder.
Plan plan_song(const Localisation& found, int rate, const PartStatistics& statistics, const SongModel& model);

/// Listens to the whole recording. Unless it is a song, it gets an entity for each direction by the `best`
/// method, and a direction that holds several things is split into parts, up to `most_sources_unasked` in
/// all.
Plan plan_entities(const Clip& recording, const Localisation& found, const Progress& progress = {},
                   const SongModel& model = shipped_song_model());

/// Splits a stereo clip into all four parts, whatever it holds.
Plan plan_parts(Degrees azimuth, int rate, const SongModel& model = shipped_song_model(),
                const ChannelCues& cues = {});

} // namespace acousma

// Deprecated names, for programs that still use them.
#include "analysis/old_names/plan.hpp"
#include "analysis/songs/hearing.hpp"
