#include "app/tasks/piece.hpp"

#include "analysis/repair/repair.hpp"
#include "app/scene/entities.hpp"

namespace acousma {
namespace {

bool comes_from(const Source& source, const Draft& draft) {
    return std::ranges::any_of(draft.entities, [&](const Source& entity) {
        return std::ranges::count(source.parts, entity.parts.front()) > 0;
    });
}

} // namespace

Piece::Piece(Opened opened, std::filesystem::path file, SongModel model, Jobs& jobs)
    : document_(opened.scene), file_(std::move(file)), model_(std::move(model)), jobs_(&jobs) {
    if (opened.draft)
        add_draft(*opened.analysis, *opened.draft);
}

Piece::~Piece() {
    for (const char* kind : {"separate", "refine", "survey", "edit", "dry"}) // their results would come here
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
        return [this, analysis, draft = draft_of_directions(analysis)] {
            replace_entities(scene(), draft.entities);
            add_draft(analysis, draft);
        };
    });
}

void Piece::separate_at(std::vector<Degrees> azimuths) {
    if (!analysis_ || azimuths.empty() || azimuths.size() > most_sources)
        return;
    std::ranges::sort(azimuths, std::greater());
    separate({.recording = analysis_->found.directions.recording, .azimuths = azimuths});
}

bool Piece::can_split(const Source& source) const {
    return !source.live_slot && !refining() &&
           document_.scene().sources.size() + part_count <= most_scene_sources;
}

void Piece::split(SourceId id) {
    std::vector<Source>& sources = scene().sources;
    const auto whole = std::ranges::find(sources, id, &Source::id);
    Draft draft = draft_of_parts(*whole, model_);
    std::vector<Source> pieces = draft.entities;
    for (Source& piece : pieces)
        if (piece.name != whole->name && std::ranges::count(sources, piece.name, &Source::name) > 0)
            piece.name += ", " + whole->name;
    sources.insert(sources.erase(whole), pieces.begin(), pieces.end());
    drafts_.push_back(std::make_shared<Pending>(Pending{std::move(draft), false}));
}

const Source* Piece::most_central() const {
    const std::vector<Source>& sources = document_.scene().sources;
    const auto found = std::ranges::min_element(sources, {}, [](const Source& source) {
        return std::pair(source.part != Part::rest, abs(source.home().azimuth));
    });
    return found == sources.end() ? nullptr : &*found;
}

bool Piece::can_find_lead() const {
    const auto pending = draft_in_use();
    return (pending && pending->of_recording) || (most_central() != nullptr && can_split(*most_central()));
}

void Piece::find_lead() {
    if (const auto pending = draft_in_use(); !pending || !pending->of_recording)
        return split(most_central()->id);
    const Draft song = draft_of_song(*analysis_, model_);
    std::erase_if(scene().sources, [](const Source& source) { return source.origin.has_value(); });
    scene().sources.insert(scene().sources.begin(), song.entities.begin(), song.entities.end());
    add_draft(*analysis_, song);
}

bool Piece::ambience() const {
    return wants_ambience_ || jobs_->running("dry") || has_ambience(document_.scene());
}

bool Piece::can_switch_ambience() const {
    Scene scene = document_.scene();
    put_room_back(scene, dried_);
    return !has_ambience(scene) && std::ranges::any_of(scene.sources, can_dry) &&
           scene.sources.size() < most_scene_sources;
}

void Piece::set_ambience(bool on) {
    wants_ambience_ = on;
    jobs_->cancel("dry");
    put_room_back(scene(), dried_);
}

void Piece::start_drying() {
    std::vector<Source> wet = scene().sources;
    std::erase_if(wet, [&](const Source& source) {
        return std::ranges::count(dried_, source.parts, &Dried::whole) > 0;
    });
    jobs_->start("dry", "Taking the room off", [this, wet](const Progress& progress) {
        return [this, sounds = dried(wet, progress)] {
            dried_.insert(dried_.end(), sounds.begin(), sounds.end());
            take_room_off(scene(), dried_);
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
    return jobs_->running("separate") || jobs_->running("refine") || jobs_->running("edit") ||
           jobs_->running("dry");
}

std::vector<Source> Piece::pictured() const {
    std::vector<Source> sources = document_.scene().sources;
    if (!being_refined_ || !being_refined_->draft.parts || !jobs_->running("refine"))
        return sources;
    std::erase_if(sources, [&](const Source& source) { return comes_from(source, being_refined_->draft); });
    Source whole;
    whole.id = original_id_;
    whole.parts = {being_refined_->draft.whole};
    sources.push_back(whole);
    return sources;
}

void Piece::update(Seconds playhead) {
    const std::shared_ptr<Pending> wanted = draft_in_use();
    if (being_refined_ != wanted && jobs_->running("refine")) { // undo may bring it back
        jobs_->cancel("refine");
        being_refined_->started = false;
    }
    if (wanted && wanted->draft.parts)
        wanted->draft.parts->work_from(playhead * (1 / scene().stretch));
    if (wanted && !wanted->started)
        refine(wanted);
    if (!refining() && std::exchange(wants_ambience_, false))
        start_drying();
    keep_analysis_current();
}

void Piece::add_draft(const Analysis& analysis, const Draft& draft) {
    analysis_ = analysis;
    analysed_origins_ = origins_of(scene());
    drafts_.push_back(std::make_shared<Pending>(Pending{draft}));
}

/// The newest that the scene plays.
std::shared_ptr<Piece::Pending> Piece::draft_in_use() const {
    const auto found = std::find_if(drafts_.rbegin(), drafts_.rend(), [&](const auto& pending) {
        return std::ranges::any_of(document_.scene().sources,
                                   [&](const Source& source) { return comes_from(source, pending->draft); });
    });
    return found == drafts_.rend() ? nullptr : *found;
}

void Piece::refine(const std::shared_ptr<Pending>& pending) {
    pending->started = true;
    being_refined_ = pending;
    const char* label = pending->draft.parts ? "Separating the parts" : "Refining the separation";
    jobs_->start("refine", label, [this, pending](const Progress& progress) {
        return [this, pending, heirs = pending->draft.refine(progress)] {
            const auto leads = [&] { return std::ranges::count(scene().sources, Part::lead, &Source::part); };
            const bool had_lead = leads() > 0;
            document_.rewrite([&](Scene& scene) { hand_down(scene, pending->draft, heirs); });
            if (!pending->of_recording &&
                std::ranges::count_if(heirs, [](const auto& some) { return !some.empty(); }) == 1)
                news_ = "Only one part was found in it";
            else if (had_lead && leads() == 0)
                news_ = "No lead was found";
            std::erase(drafts_, pending);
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
