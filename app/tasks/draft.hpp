#pragma once

#include "analysis/localisation/readings.hpp"
#include "analysis/parts/song_plan.hpp"
#include "analysis/separation/progressive_stems.hpp"
#include "app/scene/scene.hpp"

namespace acousma {

/// A stereo recording, and what has been found in it.
struct Analysis {
    Asset recording;
    std::shared_ptr<const Evidence> evidence;
    Localisation found;
    std::optional<LocateOptions> rival{}; ///< as in `Readings`

    /// The same recording, read as the user says.
    Analysis as(const LocateOptions& options) const;

    /// The rival as the end of a sentence, such as "there may be 3 sources". Empty if there is none.
    std::string doubt() const;
};

/// "a binaural recording"
const char* kind_of(Recording recording);

Analysis analyse(const Asset& recording, const LocateOptions& options, const Progress& progress = {});

/// A mono recording, as stereo with one direction.
Analysis analyse_mono(const Asset& recording);

/// For each entity of a draft, the final ones that take its place.
using RefinedStems = std::vector<std::vector<Source>>;

/// Entities that can be played at once, and the long work that makes the final ones.
struct Draft {

    std::vector<Source> entities;
    std::function<RefinedStems(const Progress&)> refine; ///< for any thread

    /// If the entities are parts: their stems, which `refine` first finishes.
    std::optional<ProgressiveStems> parts{};

    /// If they are the parts of a whole song: the draft of it by other back ends, which shares the quick
    /// stems.
    std::function<Draft(const SongBackEnds&)> by_other_model{};

    /// If they come from a slower back end: the draft that makes do with the quick one.
    std::function<Draft()> fallback{};
};

/// Whichever a few excerpts suggest: directions or parts. The whole recording decides when it is refined.
Draft draft_of_recording(const Analysis& analysis, const SongBackEnds& back_ends);

/// One entity for each direction found, by the `live` method and then by `best`.
Draft draft_of_directions(const Analysis& analysis);

/// The same for what a song's parts leave, whose most central direction takes all that is wide.
Draft draft_of_rest(Analysis analysis);

/// The parts of a recording, whatever it seems to be.
Draft draft_of_song(const Analysis& analysis, const SongBackEnds& back_ends);

// The next two split a source that has one asset.

/// The parts of one source. Any that turns out to be all but silent then joins the strongest.
Draft draft_of_parts(const Source& whole, const SongBackEnds& back_ends);

/// The higher and the lower of two instruments in one source.
Draft draft_of_voices(const Source& whole);

/// Puts the refined stems of each of `entities` in its place.
void replace_stems(Scene& scene, std::span<const Source> entities, const RefinedStems& refined);

/// The entities of a song whose parts have been separated, each with its sound. `parts` are those stems.
std::vector<Source> settled_song(const Analysis& analysis, const SongBackEnd& back_end,
                                 std::span<const Asset> parts, const Progress& progress);

/// `parts` as the successors of `entities`, which are another separation of the same sound. Each takes the
/// place of the last entity of its part; one that has none comes out of the last entity of all.
RefinedStems matched_by_part(std::span<const Source> entities, std::span<const Source> parts);

} // namespace acousma
