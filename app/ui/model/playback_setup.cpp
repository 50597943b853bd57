#include "app/ui/model/playback_setup.hpp"

#include "app/tasks/opening.hpp"

namespace acousma {

PlaybackSetup::PlaybackSetup(Settings& settings, std::optional<Layout> layout, Jobs& jobs)
    : settings_(&settings), jobs_(&jobs), playback_{std::move(layout)} {
    choose_hrtf(settings.hrtf);
}

void PlaybackSetup::choose_hrtf(const std::string& name) {
    loading_ = jobs_->start("Loading the head", [this, name](const Progress&) {
        return [this, name, hrtf = hrtf_named(name)] {
            settings_->hrtf = name;
            playback_.hrtf = hrtf;
        };
    });
}

void PlaybackSetup::update(const std::optional<Layout>& layout) {
    if (layout != playback_.layout && (!layout || !layout->fault()))
        playback_.layout = layout;
    playback_.law = settings_->law;
    playback_.preview = settings_->preview;
}

} // namespace acousma
