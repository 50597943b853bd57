#include "app/ui/model/piece.hpp"

#include "analysis/repair/repair.hpp"
#include "analysis/separation/method.hpp"
#include "app/scene/entities.hpp"
#include "audio/core/samples.hpp"

#include <utility>

namespace acousma {
namespace {

bool plays_any(const Scene& scene, const std::vector<SharedClip>& clips) {
    return std::ranges::any_of(scene.sources, [&](const Source& source) {
        return std::ranges::find_first_of(source.parts, clips) != source.parts.end();
    });
}

/// For each direction, the entities that lie nearest to it.
std::vector<std::vector<Source>> by_direction(const std::vector<Source>& entities,
                                              const std::vector<Degrees>& azimuths) {
    std::vector<std::vector<Source>> groups(azimuths.size());
    for (const Source& entity : entities)
        groups[index_of_nearest(entity.home().azimuth, azimuths)].push_back(entity);
    return groups;
}

/// The parts of a source, but for those that are all but silent, which stay with the strongest.
std::vector<Source> parts_of(const Source& whole, const Progress& progress) {
    const SharedClip sound = as_stereo(whole.audio());
    const Plan plan = plan_parts(whole.home().azimuth, sound->rate());
    std::vector<Source> parts =
        playing(entities_of(plan, whole.recording), separate_to_spools(*sound, *plan.separator, progress));
    std::vector<double> energies(parts.size());
    for (std::size_t k = 0; k < parts.size(); ++k)
        for (Frames start = 0; start < sound->frames(); start += 1 << 16)
            energies[k] += energy(parts[k].audio()->read(start, 1 << 16).samples());
    const std::size_t strongest = std::ranges::max_element(energies) - energies.begin();
    for (std::size_t k = 0; k < parts.size(); ++k)
        if (k != strongest && energies[k] <= 0.005 * energies[strongest])
            parts[strongest].parts.push_back(std::exchange(parts[k].parts, {}).front());
    std::erase_if(parts, [](const Source& part) { return part.parts.empty(); });
    return parts;
}

} // namespace

Piece::Piece(Opened opened, std::filesystem::path file, Jobs& jobs)
    : document_(opened.scene), file_(std::move(file)), jobs_(&jobs) {
    if (opened.drafted)
        add_draft(*opened.drafted, scene().sources, true);
}

Piece::~Piece() {
    for (const char* kind : {"separate", "refine", "survey", "edit"}) // their results would come here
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
            add_draft(analysis, entities, false);
        };
    });
}

void Piece::separate_at(std::vector<Degrees> azimuths) {
    if (!analysis_ || azimuths.empty() || azimuths.size() > most_sources)
        return;
    std::ranges::sort(azimuths, std::greater());
    separate({.recording = analysis_->found.directions.recording, .azimuths = azimuths});
}

void Piece::split(SourceId id, const std::function<void(bool)>& then) {
    jobs_->start("edit", "Splitting", [this, then, whole = *scene().find(id)](const Progress& progress) {
        return [this, then, whole, parts = parts_of(whole, progress)] {
            std::vector<Source>& sources = scene().sources;
            const auto now = std::ranges::find(sources, whole.parts, &Source::parts);
            if (now == sources.end() || parts.size() == 1 ||
                sources.size() + parts.size() > most_scene_sources)
                return then(false);
            std::vector<Source> pieces;
            for (const Source& part : parts) {
                Source& piece = pieces.emplace_back(split_from(*now, part, &part == &parts.back()));
                piece.origin = now->origin;
                if (piece.name != now->name && std::ranges::count(sources, piece.name, &Source::name) > 0)
                    piece.name += ", " + now->name;
            }
            sources.insert(sources.erase(now), pieces.begin(), pieces.end());
            then(true);
        };
    });
}

void Piece::repair(std::vector<Source> sources, Seconds start, Seconds end) {
    jobs_->start(
        "edit", "Repairing", [this, sources = std::move(sources), start, end](const Progress& progress) {
            std::vector<SharedClip> mended;
            for (const Source& source : sources) {
                progress.report(static_cast<double>(mended.size()) / static_cast<double>(sources.size()));
                const SharedClip sound = source.audio();
                mended.push_back(
                    repaired(sound, {frames_in(start, sound->rate()), frames_in(end, sound->rate())}));
            }
            return [this, sources, mended] {
                for (Source& source : scene().sources)
                    if (const auto old = std::ranges::find(sources, source.parts, &Source::parts);
                        old != sources.end()) {
                        source.parts = {mended[old - sources.begin()]};
                        source.file.clear();
                    }
            };
        });
}

bool Piece::refining() const {
    return jobs_->running("separate") || jobs_->running("refine") || jobs_->running("edit");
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

void Piece::add_draft(const Analysis& analysis, const std::vector<Source>& entities, bool into_parts) {
    analysis_ = analysis;
    analysed_origins_ = origins_of(scene());
    const auto& draft = drafts_.emplace_back(std::make_shared<Draft>(Draft{analysis, {}, into_parts}));
    for (const Source& entity : entities)
        draft->stems.push_back(entity.parts.front());
}

void Piece::refine(const std::shared_ptr<Draft>& draft) {
    draft->started = true;
    being_refined_ = draft;
    jobs_->start("refine", "Refining the separation", [this, draft](const Progress& progress) {
        const Clip& recording = *draft->analysis.recording;
        const Localisation& found = draft->analysis.found;
        const Plan plan = draft->into_parts ? plan_entities(recording, found, progress.part(0, 0.05))
                                            : plan_directions(Method::best, found, recording.rate());
        const auto entities = playing(entities_of(plan, found.directions.recording),
                                      separate_to_spools(recording, *plan.separator, progress.part(0.05, 1)));
        return [this, draft, heirs = by_direction(entities, found.directions.azimuths)] {
            document_.rewrite([&](Scene& scene) {
                for (std::size_t k = 0; k < heirs.size(); ++k)
                    hand_down(scene, draft->stems[k], heirs[k]);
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
