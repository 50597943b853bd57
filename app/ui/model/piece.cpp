#include "app/ui/model/piece.hpp"

#include "analysis/separation/method.hpp"
#include "app/scene/entities.hpp"

namespace acousma {
namespace {

bool plays_any(const Scene& scene, const std::vector<SharedClip>& clips) {
    return std::ranges::any_of(scene.sources, [&](const Source& source) {
        return std::ranges::find_first_of(source.parts, clips) != source.parts.end();
    });
}

} // namespace

Piece::Piece(Opened opened, std::filesystem::path file, Jobs& jobs)
    : document_(opened.scene), file_(std::move(file)), jobs_(&jobs) {
    if (opened.drafted)
        add_draft(*opened.drafted, scene().sources);
}

Piece::~Piece() {
    for (const char* kind : {"separate", "refine", "survey"}) // their results would come here
        jobs_->cancel(kind);
}

void Piece::saved_as(const std::filesystem::path& file, const Scene& saved) {
    file_ = file;
    document_.mark_saved(saved);
}

Scene Piece::original() const {
    if (!analysis_)
        return original_of(document_.scene());
    Source whole = entity_at({}, Recording::panned);
    whole.id = original_id_;
    whole.parts = {analysis_->recording};
    Scene scene;
    scene.sources = {whole};
    scene.stretch = document_.scene().stretch;
    return scene;
}

void Piece::separate(const LocateOptions& options) {
    if (!analysis_)
        return;
    jobs_->cancel("survey");
    jobs_->start("separate", "Locating", [this, options, analysis = *analysis_](const Progress&) mutable {
        analysis.found = locate(*analysis.survey, options);
        return [this, analysis, entities = draft_entities(analysis)] {
            replace_entities(scene(), entities);
            add_draft(analysis, entities);
        };
    });
}

void Piece::separate_at(std::vector<Degrees> azimuths) {
    if (!analysis_ || azimuths.empty() || azimuths.size() > most_sources)
        return;
    std::ranges::sort(azimuths, std::greater());
    separate({.recording = analysis_->found.directions.recording, .azimuths = azimuths});
}

bool Piece::refining() const {
    return jobs_->running("separate") || jobs_->running("refine");
}

void Piece::update() {
    const auto heard =
        std::ranges::find_if(drafts_, [&](const auto& draft) { return plays_any(scene(), draft->stems); });
    const std::shared_ptr<Draft> wanted = heard == drafts_.end() ? nullptr : *heard;
    if (being_refined_ != wanted && jobs_->running("refine")) { // undo may bring it back
        jobs_->cancel("refine");
        being_refined_->started = false;
    }
    if (wanted && !wanted->started)
        refine(wanted);
    keep_analysis_current();
}

void Piece::add_draft(const Analysis& analysis, const std::vector<Source>& entities) {
    analysis_ = analysis;
    analysed_origins_ = origins_of(scene());
    const auto& draft = drafts_.emplace_back(std::make_shared<Draft>(Draft{analysis, {}}));
    for (const Source& entity : entities)
        draft->stems.push_back(entity.parts.front());
}

void Piece::refine(const std::shared_ptr<Draft>& draft) {
    draft->started = true;
    being_refined_ = draft;
    jobs_->start("refine", "Refining the separation", [this, draft](const Progress& progress) {
        const Clip& recording = *draft->analysis.recording;
        const auto stems = separate_to_spools(
            recording, *make_separator(Method::best, draft->analysis.found, recording.rate()), progress);
        return [this, draft, stems] {
            document_.rewrite([&](Scene& scene) {
                for (Source& source : scene.sources)
                    for (std::size_t k = 0; k < stems.size(); ++k)
                        std::ranges::replace(source.parts, draft->stems[k], stems[k]);
            });
            std::erase(drafts_, draft);
            being_refined_.reset();
        };
    });
}

/// A loaded scene has no analysis yet, and undo or a merge changes the origins under the one there is.
void Piece::keep_analysis_current() {
    const std::vector<Degrees> origins = origins_of(scene());
    if (origins == analysed_origins_ || origins.empty() || scene().is_live())
        return;
    analysed_origins_ = origins;
    const SharedClip recording = analysis_ ? analysis_->recording : recording_of(scene());
    if (!recording)
        return;
    const Source& entity = *std::ranges::find(scene().sources, origins.front(), &Source::origin);
    const LocateOptions options{.recording = entity.recording, .azimuths = origins};
    jobs_->start("survey", "", [this, recording, options, known = analysis_](const Progress& progress) {
        return [this, analysis = known ? Analysis{recording, known->survey, locate(*known->survey, options)}
                                       : analyse(recording, options, progress)] { analysis_ = analysis; };
    });
}

} // namespace acousma
