#pragma once

#include "analysis/notes/notes.hpp"
#include "app/scene/scene.hpp"
#include "app/tasks/jobs.hpp"
#include "app/ui/model/overview.hpp"

#include <map>

namespace acousma {

/// What the timeline shows of the sources, worked out in the background.
class Pictures {
public:
    explicit Pictures(Jobs& jobs) : jobs_(&jobs) {}

    /// Null while it is being made.
    std::shared_ptr<const Overview> overview_of(const Source& source) const;

    /// Likewise. Only those of the last source asked about are kept.
    const std::vector<NoteFrame>* notes_of(const Source& source);

    /// Call once a frame.
    void update(const std::vector<Source>& pictured);

private:
    using Sound = std::vector<SharedClip>;

    Jobs* jobs_;
    std::vector<Sound> overviewed_;
    std::map<SourceId, std::pair<Sound, std::shared_ptr<const Overview>>> overviews_;
    Sound noted_;
    std::optional<std::vector<NoteFrame>> notes_;
    Job overviewing_;
    Job noting_;
};

} // namespace acousma
