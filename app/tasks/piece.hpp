#pragma once

#include "analysis/resynthesis/resynthesis.hpp"
#include "app/scene/ambience.hpp"
#include "app/scene/document.hpp"
#include "app/tasks/jobs.hpp"
#include "app/tasks/messages.hpp"
#include "app/tasks/opening.hpp"

namespace acousma {

/// A document, with the separation behind its entities.
///
/// Every separation starts as a `Draft`, which plays at once. Meanwhile a job refines it, and the final stems
/// replace the draft's throughout the undo history. What needs the final stems waits for them.
class Piece {
public:
    /// Of `opened`, only the analysis and the draft are used.
    Piece(Document document, const Opened& opened, std::filesystem::path opened_from, SongBackEnds back_ends,
          Jobs& jobs, Messages& messages);
    Piece(const Piece&) = delete;
    Piece& operator=(const Piece&) = delete;

    std::filesystem::path file; ///< what it was opened from or last saved as

    /// The fingerprint of that scene as it was opened or saved. Only the write whose turn it is may touch it.
    std::shared_ptr<std::string> fingerprint = std::make_shared<std::string>();

    Document& document() noexcept { return document_; }
    Scene& scene() noexcept { return document_.scene(); }
    const Scene& scene() const noexcept { return document_.scene(); }

    /// Null until there is one, and always for a scene without entities.
    const Analysis* analysis() const noexcept { return analysis_ ? &*analysis_ : nullptr; }

    /// The recording as it was made, to compare with.
    Scene original() const;

    /// The directions that can be corrected: those of all entities but a song's parts.
    std::vector<Degrees> directions() const;

    /// Separates those again, keeping the user's settings where a source is still found.
    void separate(const LocateOptions& options);

    /// The same with these directions, in the present kind of recording.
    void separate_at(std::vector<Degrees> azimuths);

    enum class Split { parts, voices };

    /// Splits a source, at once.
    void split(SourceId id, Split into = Split::parts);
    bool can_split(const Source& source) const;

    /// Whether there is a lead, and it is muted.
    bool karaoke() const;
    bool can_karaoke() const;
    /// Mutes the lead, after splitting it off if need be; or brings it back.
    void set_karaoke(bool on);

    /// Whether the room is off the sources, or soon will be.
    bool ambience() const;
    /// It can be put back only on the sounds that it was taken from, so not in a scene that was saved so.
    bool can_switch_ambience() const;
    void set_ambience(bool on);

    /// Fills a stretch of each source, in the scene's time before any stretch, from what is on both sides.
    /// Not while `refining`.
    void repair(std::vector<Source> sources, Seconds start, Seconds end);

    /// Makes a source's sound anew from a model, at the pitch that it is set to. Not while `refining`.
    void resynthesise(const Source& source, SoundModel model);

    /// Whether what is heard is still being worked on.
    bool refining() const;

    /// The sounds that can be drawn without separating them out of turn: the scene's, but in the place of
    /// parts that are still growing, the sound that they come from.
    std::vector<Source> pictured() const;

    /// Where the final stems of parts that are still growing are ready, in the scene's time before any
    /// stretch.
    std::vector<ProgressiveStems::Span> reach() const;

    /// Nothing unless the scene plays a song whose parts are still growing.
    std::optional<ProgressiveStems> growing_song() const;

    /// Whether the recording was taken for a song.
    bool is_song() const noexcept { return song_.has_value(); }

    /// For what is split from now on. A song whose stems are still as they were separated is separated again,
    /// and keeps its mix.
    void use(const SongBackEnds& back_ends);

    /// Parts are separated from here onwards first.
    void follow(Seconds playhead);

    /// Call after `Jobs::poll`.
    void update();

private:
    struct Pending {
        Draft draft;
        bool of_recording = true; // and not of one source
        bool started = false;     // and if no longer running, declined
    };
    struct Song {
        std::vector<Source> entities; // as they were last separated
        std::shared_ptr<BlockStore> quick_parts;
    };
    using Edit = std::function<void(const Document::Change&)>;

    bool at_work() const;
    void start_separating(const LocateOptions& options, const Edit& edit);
    void start_drying(const Edit& edit);
    void find_lead();
    void split_wanted_leads();
    bool has_room_to_split(const Scene& version) const;
    std::shared_ptr<Pending> draft_in_use() const;
    void begin(Draft draft, bool of_recording = true);
    void succeed(const std::vector<Source>& entities, Draft draft, bool of_recording);
    void refine(const std::shared_ptr<Pending>& pending);
    void drop_unreachable_sounds();
    void keep_analysis_current();

    Document document_;
    SongBackEnds back_ends_;
    Jobs* jobs_;
    Messages* messages_;
    std::optional<Analysis> analysis_;
    std::vector<Degrees> analysed_origins_;
    std::vector<std::shared_ptr<Pending>> drafts_;
    std::shared_ptr<Pending> being_refined_;
    std::optional<Song> song_;
    bool can_catch_up_ = true; // not while that runs, nor after it has failed
    std::vector<Dried> dried_;
    SourceId original_id_ = new_source_id();

    // These wait for the final stems, and then start in this order, with `Scene::wants_karaoke` between them.
    // Asking again replaces one.
    std::function<void()> wanted_directions_;
    std::function<void()> wanted_ambience_;

    Job locating_;
    Job refinement_;
    Job catching_up_; // with the playhead, in parts whose refinement was declined
    Job surveying_;
    Job remaking_; // a repair or a resynthesis
    Job drying_;
};

} // namespace acousma
