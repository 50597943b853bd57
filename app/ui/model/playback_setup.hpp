#pragma once

#include "app/formats/settings.hpp"
#include "app/tasks/jobs.hpp"

namespace acousma {

/// What is played on: the hall's layout, with the panner and the head of the settings.
class PlaybackSetup {
public:
    PlaybackSetup(Settings& settings, std::optional<Layout> layout, Jobs& jobs);

    /// While the layout is being edited and has a fault, this keeps the last one that could be played.
    const Playback& playback() const noexcept { return playback_; }

    /// As `hrtf_named` takes it. It is used once it has been loaded.
    void choose_hrtf(const std::string& name);

    /// Call once a frame.
    void update(const std::optional<Layout>& layout);

private:
    Settings* settings_;
    Jobs* jobs_;
    Playback playback_;
    Job loading_;
};

} // namespace acousma
