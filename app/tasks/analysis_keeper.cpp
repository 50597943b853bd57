#include "app/tasks/analysis_keeper.hpp"

#include "app/scene/entities.hpp"

namespace acousma {

void AnalysisKeeper::adopt(const Analysis& analysis, std::vector<Degrees> origins) {
    job_.cancel();
    analysis_ = analysis;
    origins_ = std::move(origins);
}

void AnalysisKeeper::update(const Scene& scene) {
    const std::vector<Degrees> origins = origins_of(scene);
    if (origins == origins_ || origins.empty() || scene.is_live())
        return;
    origins_ = origins;
    const std::optional<Asset> recording = analysis_ ? analysis_->recording : recording_of(scene);
    if (!recording)
        return;
    const Source& entity = *std::ranges::find_if(
        scene.sources, [&](const Source& source) { return source.origin.azimuth == origins.front(); });
    const LocateOptions options{.recording = entity.origin.recording, .azimuths = origins};
    job_ = jobs_->start(
        "", [this, recording = *recording, options, known = analysis_](const Progress& progress) {
            return [this, analysis = known ? known->as(options) : analyse(recording, options, progress)] {
                analysis_ = analysis;
            };
        });
}

} // namespace acousma
