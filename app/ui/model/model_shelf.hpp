#pragma once

#include "app/formats/settings.hpp"
#include "app/tasks/model_choice.hpp"
#include "app/tasks/named_models.hpp"
#include "app/tasks/workspace.hpp"

namespace acousma {

/// The models of songs as the window has them: which is in use, and fetching others. No call waits for long
/// work.
class ModelShelf {
public:
    /// Unless `given` names a model, which the workspace then has already, the one in the settings is loaded.
    ModelShelf(ModelChoice given, Settings& settings, Workspace& workspace, Jobs& jobs);

    /// As `ModelChoice::model`.
    const std::string& in_use() const noexcept { return choice_.model; }

    /// The one that is being fetched or loaded, if any.
    std::optional<std::string> awaited() const {
        return job_.running() ? std::optional(awaited_) : std::nullopt;
    }

    /// Whether one is on its way from the disk, which takes a moment, and not from the network.
    bool is_loading() const noexcept { return job_.running() && !fetching_; }

    /// Uses a model for songs from now on, and in later runs. A named one is fetched first if need be, so
    /// show its terms before.
    void choose(const std::string& model);

    void cancel() noexcept { job_.cancel(); }

    /// Throws `Error`.
    void remove(const NamedModel& model);

    /// Whether the better model is to be offered. That begins with the first song ever, and lasts until the
    /// user answers or opens something else.
    bool offering = false;

    /// Call once a frame.
    void update();

private:
    void load(const std::string& model, bool may_fetch);

    ModelChoice choice_;
    std::string awaited_;
    bool fetching_ = false;

    Settings* settings_;
    Workspace* workspace_;
    Jobs* jobs_;
    Job job_;
};

} // namespace acousma
