#pragma once

#include "app/scene/document.hpp"
#include "app/tasks/draft.hpp"
#include "app/tasks/jobs.hpp"
#include "app/tasks/messages.hpp"

namespace acousma {

/// Turns a document's drafts into final stems, one at a time, and puts those in the drafts' place throughout
/// the undo history. A draft is refined only while the present scene, or a write that is waiting, plays it.
class StemRefinement {
public:
    StemRefinement(Document& document, Jobs& jobs, Messages& messages)
        : document_(&document), jobs_(&jobs), messages_(&messages) {}
    StemRefinement(const StemRefinement&) = delete;
    StemRefinement& operator=(const StemRefinement&) = delete;

    enum class Of { recording, source };

    /// Its entities must be in the document by the next `update`.
    void add(Draft draft, Of what);

    /// The newest draft that `scene` plays, unless the user has cancelled its refinement. Null if its stems
    /// are final.
    const Draft* awaited_by(const Scene& scene) const;

    /// Whether the scene is a recording's draft, and nothing has been changed about that.
    bool is_untouched(const Scene& scene) const;

    /// The draft whose parts are being separated now, if any.
    const Draft* growing() const;

    /// Null unless the present scene plays a song whose parts are not all there.
    const Draft* unfinished_song() const;

    /// Whether the recording was taken for a song.
    bool is_song() const noexcept { return song_.has_value(); }

    /// If the song's stems are still as they were separated, has it separated again. It keeps its mix.
    void change_model(const SongBackEnds& back_ends);

    /// Parts are separated from here onwards first.
    void follow(Seconds playhead);

    /// Call after `Jobs::poll`.
    void update();

private:
    enum class State { waiting, running, cancelled };
    struct Entry {
        Draft draft;
        Of what;
        State state = State::waiting;
    };
    struct Song {
        std::vector<Source> entities; // as they were last separated
        std::function<Draft(const SongBackEnds&)> by_other_model;
    };

    std::shared_ptr<Entry> awaited_entry(const Scene& scene) const;
    void start(const std::shared_ptr<Entry>& entry);
    void finish(const std::shared_ptr<Entry>& entry, const RefinedStems& refined);
    void supersede(const std::vector<Source>& entities, Draft draft, Of what);

    Document* document_;
    Jobs* jobs_;
    Messages* messages_;
    std::vector<std::shared_ptr<Entry>> entries_; // the oldest first
    std::shared_ptr<Entry> running_;
    std::optional<Song> song_;
    bool can_catch_up_ = true; // not while that runs, nor after it has failed
    Job refining_;
    Job catching_up_; // with the playhead, in parts whose refinement was cancelled
};

/// Whether it plays any of the draft's stems.
bool plays_draft(const Source& source, const Draft& draft);

/// The first source of the scene that does; null if there is none.
const Source* source_playing(const Draft& draft, const Scene& scene);

} // namespace acousma
