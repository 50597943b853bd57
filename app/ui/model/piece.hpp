#pragma once

#include "app/scene/document.hpp"
#include "app/scene/opening.hpp"
#include "app/ui/model/jobs.hpp"

namespace acousma {

/// The open scene, with the separation behind its entities.
///
/// Every separation starts as a draft by the `live` method, which plays at once. Meanwhile `best` runs
/// as a job, and its stems replace the drafts throughout the undo history. On opening it also splits
/// crowded directions into parts; where the user has corrected the directions, it keeps to those.
class Piece {
public:
    Piece(Opened opened, std::filesystem::path file, Jobs& jobs);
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

    // These two work on the sounds as they are, so wait until `refining` is over.

    /// Splits a source into its parts. `then` is told whether it had several.
    void split(SourceId id, const std::function<void(bool)>& then);
    /// Fills a stretch of each source, in its own time, from what is on both sides.
    void repair(std::vector<Source> sources, Seconds start, Seconds end);

    /// Whether what is heard is still being worked on.
    bool refining() const;

    /// Call once a frame.
    void update();

private:
    struct Draft {
        Analysis analysis;
        std::vector<SharedClip> stems;
        bool into_parts = false; // when it is refined
        bool started = false;    // and if no longer running, done or declined
    };

    void add_draft(const Analysis& analysis, const std::vector<Source>& entities, bool into_parts);
    void refine(const std::shared_ptr<Draft>& draft);
    void keep_analysis_current();

    Document document_;
    std::filesystem::path file_;
    Jobs* jobs_;
    std::optional<Analysis> analysis_;
    std::vector<Degrees> analysed_origins_;
    std::vector<std::shared_ptr<Draft>> drafts_;
    std::shared_ptr<Draft> being_refined_;
    SourceId original_id_ = new_source_id();
};

} // namespace acousma
