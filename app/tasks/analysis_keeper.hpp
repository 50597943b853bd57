#pragma once

#include "app/tasks/draft.hpp"
#include "app/tasks/jobs.hpp"

namespace acousma {

/// Keeps the analysis of a scene's recording, which the stage shows as its histogram, true to the scene's
/// entities. A scene that was loaded has none yet, and undo or a merge changes the entities under the one
/// there is.
class AnalysisKeeper {
public:
    explicit AnalysisKeeper(Jobs& jobs) : jobs_(&jobs) {}

    /// Null until there is one, and always for a scene without entities.
    const Analysis* analysis() const noexcept { return analysis_ ? &*analysis_ : nullptr; }

    /// Takes one that has found entities at `origins`.
    void adopt(const Analysis& analysis, std::vector<Degrees> origins);

    /// Call after `Jobs::poll`.
    void update(const Scene& scene);

private:
    Jobs* jobs_;
    std::optional<Analysis> analysis_;
    std::vector<Degrees> origins_; // that it is of, or soon will be
    Job job_;
};

} // namespace acousma
