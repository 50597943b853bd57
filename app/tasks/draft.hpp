#pragma once

#include "analysis/parts/song_plan.hpp"
#include "analysis/separation/progressive_stems.hpp"
#include "app/scene/scene.hpp"

namespace acousma {

/// A stereo recording, and what has been found in it.
struct Analysis {
    SharedClip recording;
    std::shared_ptr<const Survey> survey;
    Localisation found;
};

Analysis analyse(SharedClip recording, const LocateOptions& options, const Progress& progress = {});

/// A mono recording, as stereo with one direction.
Analysis analyse_mono(const SharedClip& recording);

/// Entities that can be played at once, and the long work that makes the final ones.
struct Draft {
    /// For each entity, those that take its place.
    using Heirs = std::vector<std::vector<Source>>;

    std::vector<Source> entities;
    std::function<Heirs(const Progress&)> refine; ///< for any thread

    /// If the entities are parts: their stems, which `refine` first finishes.
    std::optional<ProgressiveStems> parts{};

    /// If they are the parts of a whole song: what the quick back end makes of it, for another draft to
    /// share.
    std::shared_ptr<BlockStore> quick_parts{};

    /// If they come from a slower back end: the draft that makes do with the quick one.
    std::function<Draft()> fallback{};
};

/// Whichever a first hearing suggests: directions or parts. The whole recording decides when it is refined.
Draft draft_of_recording(const Analysis& analysis, const SongBackEnds& back_ends);

/// One entity for each direction found, by the `live` method and then by `best`.
Draft draft_of_directions(const Analysis& analysis);

/// The same for what a song's parts leave, whose most central direction takes all that is wide.
Draft draft_of_rest(Analysis analysis);

/// The parts of a recording, whatever it seems to be. `quick_parts` may be those of an earlier draft of it.
Draft draft_of_song(const Analysis& analysis, const SongBackEnds& back_ends,
                    std::shared_ptr<BlockStore> quick_parts = nullptr);

/// The parts of one source. Any that turns out to be all but silent then joins the strongest.
Draft draft_of_parts(const Source& whole, const SongBackEnds& back_ends);

/// The higher and the lower of two instruments in one source.
Draft draft_of_voices(const Source& whole);

/// Puts the heirs of each of the draft's entities in its place.
void hand_down(Scene& scene, const Draft& draft, const Draft::Heirs& heirs);

/// `parts` as the heirs of `entities`, which are another separation of the same sound. Each takes the place
/// of the last entity of its part; one that has none comes out of the last entity of all.
Draft::Heirs heirs_by_part(std::span<const Source> entities, std::span<const Source> parts);

} // namespace acousma
