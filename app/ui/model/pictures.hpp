#pragma once

#include "analysis/notes/transcription.hpp"
#include "app/tasks/project.hpp"
#include "app/ui/model/overview.hpp"

namespace acousma {

struct Melody {
    std::vector<NoteFrame> pitch_line;
    std::vector<Note> notes;
};

/// What the timeline shows of the assets, worked out in the background and kept under their ids.
class Pictures {
public:
    explicit Pictures(Jobs& jobs) : jobs_(&jobs) {}

    /// The sources that can be drawn. Drawing parts that are still growing would separate them out of turn,
    /// so one source that is not in the scene stands for them, and plays their sum.
    const std::vector<Source>& sources() const noexcept { return sources_; }

    /// While it is being made, that of what the source played before; or else null.
    std::shared_ptr<const Overview> overview_of(const Source& source, const Region& region) const;

    /// Null while they are being found. Their times count from the source's start. Only those of the last
    /// source asked about are kept.
    const Melody* melody_of(const Source& source);

    /// Call once a frame. During a `gesture`, which may make a new asset for each frame, no work is begun.
    void update(const Project& project, bool gesture);

private:
    void make_overviews(const std::vector<Asset>& assets);

    Jobs* jobs_;
    std::vector<Source> sources_;
    SourceId stand_in_ = new_id();
    std::vector<AssetId> wanted_;
    std::map<AssetId, std::shared_ptr<const Overview>> overviews_;
    std::map<SourceId, std::shared_ptr<const Overview>> latest_; // of each source that has one asset
    Shared<Regions> noted_;
    std::optional<Melody> notes_;
    Job overviewing_;
    Job noting_;
};

} // namespace acousma
