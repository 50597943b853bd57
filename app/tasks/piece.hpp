#pragma once

#include "app/scene/ambience.hpp"
#include "app/scene/document.hpp"
#include "app/tasks/jobs.hpp"
#include "app/tasks/opening.hpp"

#include <utility>

namespace acousma {

/// The open scene, with the separation behind its entities.
///
/// Every separation starts as a `Draft`, which plays at once. Meanwhile a job refines it, and the final stems
/// replace the draft's throughout the undo history.
class Piece {
public:
    Piece(Opened opened, std::filesystem::path file, SongModel model, Jobs& jobs);
    Piece(const Piece&) = delete;
    Piece& operator=(const Piece&) = delete;
    ~Piece();

    Document& document() noexcept { return document_; }
    Scene& scene() noexcept { return document_.scene(); }

    /// What it was opened from or last saved as.
    const std::filesystem::path& file() const noexcept { return file_; }
    void saved_as(const std::filesystem::path& file, const Scene& saved);

    /// Null until there is one, and always for a scene without entities.
    const Analysis* analysis() const noexcept { return analysis_ ? &*analysis_ : nullptr; }

    /// The recording as it was made, to compare with.
    Scene original() const;

    /// Separates again, keeping the user's settings where a source is still found.
    void separate(const LocateOptions& options);

    /// The same with these directions, in the present kind of recording.
    void separate_at(std::vector<Degrees> azimuths);

    /// Splits a source into its parts, at once.
    void split(SourceId id);
    bool can_split(const Source& source) const;

    /// The same for the most central source; or while there are only drafts, for the whole recording.
    void find_lead();
    bool can_find_lead() const;

    /// Whether the room is off the sources, or soon will be.
    bool ambience() const;
    /// It can be put back only on the sounds that it was taken from, so not in a scene that was saved so.
    bool can_switch_ambience() const;
    void set_ambience(bool on);

    /// Fills a stretch of each source, in its own time, from what is on both sides. Not while `refining`.
    void repair(std::vector<Source> sources, Seconds start, Seconds end);

    /// Whether what is heard is still being worked on.
    bool refining() const;

    /// The sounds that can be drawn without separating them out of turn: the scene's, but in the place of
    /// parts that are still growing, the sound that they come from.
    std::vector<Source> pictured() const;

    /// What the user should be told of a refinement that has ended, once.
    std::string take_news() { return std::exchange(news_, {}); }

    /// Call once a frame.
    void update(Seconds playhead);

private:
    struct Pending {
        Draft draft;
        bool of_recording = true; // and not of one source
        bool started = false;     // and if no longer running, declined
    };

    void add_draft(const Analysis& analysis, const Draft& draft);
    std::shared_ptr<Pending> draft_in_use() const;
    const Source* most_central() const;
    void refine(const std::shared_ptr<Pending>& pending);
    void start_drying();
    void keep_analysis_current();

    Document document_;
    std::filesystem::path file_;
    SongModel model_;
    Jobs* jobs_;
    std::optional<Analysis> analysis_;
    std::vector<Degrees> analysed_origins_;
    std::vector<std::shared_ptr<Pending>> drafts_;
    std::shared_ptr<Pending> being_refined_;
    bool wants_ambience_ = false; // once the separation is refined
    std::vector<Dried> dried_;
    std::string news_;
    SourceId original_id_ = new_source_id();
};

} // namespace acousma
