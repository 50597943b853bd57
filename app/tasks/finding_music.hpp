#pragma once

#include "analysis/songs/song_model.hpp"
#include "app/scene/document.hpp"
#include "app/tasks/jobs.hpp"

namespace acousma {

/// The beats, bars and key of a scene's recording, or of all its sources if it has none. A song's parts are
/// used as they are; anything else is split into parts first.
Music music_of(Scene scene, const Progress& progress = {});

/// The scene, with its music found if its rhythm needs that.
Scene with_beats_if_needed(Scene scene, const Progress& progress = {});

/// Writes a MIDI file if the name ends in .mid or .midi, and else CSV. Returns what it holds, as "12 notes".
std::string export_notes(const Scene& scene, const std::filesystem::path& file,
                         const Progress& progress = {});

/// Looks for a document's music in the background. That is no edit: all of the history gets it.
class MusicFinder {
public:
    MusicFinder(Document& document, Jobs& jobs) : document_(&document), jobs_(&jobs) {}

    /// Call after `Jobs::poll`. `wanted` is whether to look now, if the music is unknown.
    void update(bool wanted);

private:
    Document* document_;
    Jobs* jobs_;
    bool started_ = false; // so that a search that is cancelled, or fails, is not repeated at once
    Job job_;
};

} // namespace acousma
