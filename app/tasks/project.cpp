#include "app/tasks/project.hpp"

#include "app/scene/channel_operations.hpp"
#include "app/scene/entities.hpp"

#include <utility>

namespace acousma {

Project::Project(const Opened& opened, Hall hall, std::filesystem::path opened_from, SongBackEnds back_ends,
                 Jobs& jobs, Messages& messages)
    : id(opened.id), song(opened.song), opened_from_cache(opened.from_cache),
      opened_with_own_mix(opened.has_own_mix), file(std::move(opened_from)),
      calibration_file(opened.calibration_file), tracks(opened.tracks),
      document(opened.scene, std::move(hall)), view(opened.view), refinement(document, jobs, messages),
      importer(document, jobs, messages), back_ends_(std::move(back_ends)), analysis_(jobs),
      requests_(document, refinement, analysis_, jobs, messages), music_(document, jobs) {
    if (opened.analysis)
        analysis_.adopt(*opened.analysis, origins_of(scene()));
    if (opened.draft)
        refinement.add(*opened.draft, StemRefinement::Of::recording);
}

Scene Project::original() const {
    const auto entity = std::ranges::find_if(scene().sources, &Source::is_entity);
    if (analysis() == nullptr || entity == scene().sources.end() ||
        scene().pitch != 0) // drums keep their pitch
        return original_of(scene());
    Source whole = entity_at({}, Recording::panned);
    whole.id = original_id_;
    // It keeps in step with entities that have been moved in time.
    whole.regions = Regions{{.asset = analysis()->recording, .id = original_id_}};
    if (std::ranges::all_of(scene().sources, [&](const Source& other) {
            return !other.is_entity() || same_timing(*other.regions, *entity->regions);
        })) {
        whole.regions = entity->regions;
        whole.play(analysis()->recording);
    }
    Scene recorded;
    recorded.sources = {whole};
    recorded.tags = scene().tags;
    recorded.gain = scene().gain;
    recorded.stretch = scene().stretch;
    recorded.rhythm = scene().rhythm;
    recorded.known_music = scene().known_music;
    recorded.count_in_bars = scene().count_in_bars;
    std::ranges::copy_if(scene().sources, std::back_inserter(recorded.sources), &Source::is_metronome);
    return recorded;
}

void Project::settle_channels(SourceId source, const ChannelFormat& format) {
    document.rewrite([&](Scene& version) { set_channel_format(version, source, format); });
}

void Project::use(const SongBackEnds& back_ends) {
    if (std::exchange(back_ends_, back_ends).best->fingerprint() != back_ends.best->fingerprint())
        refinement.change_model(back_ends);
}

void Project::update() {
    requests_.update(back_ends_);
    refinement.update();
    analysis_.update(scene());
    music_.update((shows_music || scene().awaits_beats()) && is_final(scene()));
}

} // namespace acousma
