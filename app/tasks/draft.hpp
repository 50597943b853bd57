#pragma once

#include "analysis/parts/plan.hpp"
#include "analysis/separation/growing_stems.hpp"
#include "app/scene/scene.hpp"

namespace acousma {

/// A stereo recording, and what has been found in it.
struct Analysis {
    SharedClip recording;
    std::shared_ptr<const Survey> survey;
    Localisation found;
};

Analysis analyse(SharedClip recording, const LocateOptions& options, const Progress& progress = {});

/// Entities that can be played at once, and the long work that makes the final ones.
struct Draft {
    /// For each entity, those that take its place.
    using Heirs = std::vector<std::vector<Source>>;

    std::vector<Source> entities;
    std::function<Heirs(const Progress&)> refine; ///< for any thread

    /// If the entities are parts: their stems, which `refine` first finishes, and the sound they add up to.
    std::optional<GrowingStems> parts{};
    SharedClip whole{};
};

/// Whichever a first hearing suggests: directions or parts. The whole recording decides when it is refined.
Draft draft_of_recording(const Analysis& analysis, const SongModel& model);

/// One entity for each direction found, by the `live` method and then by `best`.
Draft draft_of_directions(const Analysis& analysis);

/// The same for what a song's parts leave, whose most central direction takes all that is wide.
Draft draft_of_rest(Analysis analysis);

/// The four parts of a recording, whatever it seems to be.
Draft draft_of_song(const Analysis& analysis, const SongModel& model);

/// The four parts of one source. Any that turns out to be all but silent then joins the strongest.
Draft draft_of_parts(const Source& whole, const SongModel& model);

/// The higher and the lower of two instruments in one source.
Draft draft_of_voices(const Source& whole);

/// Puts the heirs of each of the draft's entities in its place.
void hand_down(Scene& scene, const Draft& draft, const Draft::Heirs& heirs);

} // namespace acousma
