#include "app/tasks/piece.hpp"

#include "analysis/repair/repair.hpp"
#include "app/scene/entities.hpp"

#include <utility>

namespace acousma {
namespace {

bool plays(const Source& source, const SharedClip& sound) {
    return std::ranges::count(source.parts, sound) > 0;
}

bool comes_from(const Source& source, const Draft& draft) {
    return std::ranges::any_of(draft.entities,
                               [&](const Source& entity) { return plays(source, entity.parts.front()); });
}

bool has_lead(const Scene& scene) {
    return std::ranges::count(scene.sources, SongPart::lead, &Source::part) > 0;
}

void mute_lead(Scene& scene, bool mute) {
    for (Source& source : scene.sources)
        if (source.part == SongPart::lead)
            source.mute = mute;
}

const Source& most_central(const Scene& scene) {
    return *std::ranges::min_element(scene.sources, {}, [](const Source& source) {
        return std::pair(source.part != SongPart::rest, abs(source.home().azimuth));
    });
}

/// In the place of `whole`, and set as that is in this scene.
void put_pieces(Scene& scene, const Source& whole, std::span<const Source> entities) {
    std::vector<Source>& sources = scene.sources;
    std::vector<Source> pieces;
    for (const Source& entity : entities) {
        Source& piece = pieces.emplace_back(split_from(whole, entity, entity.id == whole.id));
        piece.position = whole.position;
        piece.name = entity.name;
        if (piece.name != whole.name && std::ranges::count(sources, piece.name, &Source::name) > 0)
            piece.name += ", " + whole.name;
    }
    sources.insert(sources.erase(std::ranges::find(sources, whole.id, &Source::id)), pieces.begin(),
                   pieces.end());
}

} // namespace

Piece::Piece(Document document, const Opened& opened, std::filesystem::path opened_from,
             SongBackEnds back_ends, Jobs& jobs, Messages& messages)
    : file(std::move(opened_from)), document_(std::move(document)), back_ends_(std::move(back_ends)),
      jobs_(&jobs), messages_(&messages), analysis_(opened.analysis) {
    if (analysis_)
        analysed_origins_ = origins_of(scene());
    if (opened.draft)
        begin(*opened.draft);
}

Scene Piece::original() const {
    if (!analysis_)
        return original_of(scene());
    Source whole = entity_at({}, Recording::panned);
    whole.id = original_id_;
    whole.parts = {analysis_->recording};
    Scene recorded;
    recorded.sources = {whole};
    recorded.gain = scene().gain;
    recorded.stretch = scene().stretch;
    return recorded;
}

std::vector<Degrees> Piece::directions() const {
    return origins_of(without_song_parts(scene()));
}

void Piece::separate(const LocateOptions& options) {
    if (!analysis_)
        return;
    wanted_directions_ = [this, options, edit = document_.promise_edit()] {
        start_separating(options, edit);
    };
    if (const auto pending = draft_in_use();
        !pending || !pending->draft.parts) // parts must be final to be kept
        std::exchange(wanted_directions_, nullptr)();
}

void Piece::start_separating(const LocateOptions& options, const Edit& edit) {
    const Scene rest = without_song_parts(scene());
    const SharedClip left_by_parts =
        rest.sources.size() < scene().sources.size() ? recording_of(rest) : nullptr;
    if (!analysis_ || (rest.sources.size() < scene().sources.size() && !left_by_parts))
        return messages_->note("The parts leave nothing to find directions in");
    surveying_.cancel();
    locating_ = jobs_->start("Locating", [this, options, edit, left_by_parts,
                                          analysis = *analysis_](const Progress& progress) mutable {
        if (!left_by_parts)
            analysis.found = locate(*analysis.survey, options);
        const Draft draft = left_by_parts ? draft_of_rest(analyse(left_by_parts, options, progress))
                                          : draft_of_directions(analysis);
        return [this, edit, analysis, draft, whole = !left_by_parts] {
            Scene trial = scene();
            replace_entities(trial, draft.entities);
            if (trial.sources.size() > most_scene_sources)
                return messages_->fail("The scene has no room for so many sources");
            edit([&](Scene& version) { replace_entities(version, draft.entities); });
            begin(draft, whole);
            analysis_ = analysis;
            analysed_origins_ = whole ? origins_of(scene()) : std::vector<Degrees>();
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
    return !source.live_slot && !refining() && has_room_to_split(scene());
}

void Piece::split(SourceId id, Split into) {
    const Source whole = *scene().find(id);
    Draft draft = into == Split::parts ? draft_of_parts(whole, back_ends_) : draft_of_voices(whole);
    put_pieces(scene(), whole, draft.entities);
    begin(std::move(draft), false);
}

bool Piece::karaoke() const {
    const auto lead = std::ranges::find(scene().sources, SongPart::lead, &Source::part);
    return scene().wants_karaoke || (lead != scene().sources.end() && lead->mute);
}

bool Piece::can_karaoke() const {
    return has_lead(scene()) || has_room_to_split(scene());
}

bool Piece::has_room_to_split(const Scene& version) const {
    return !version.sources.empty() && !version.is_live() &&
           version.sources.size() + back_ends_.best->parts().size() <= most_scene_sources;
}

void Piece::set_karaoke(bool on) {
    scene().wants_karaoke = false;
    if (on && !has_lead(scene()))
        find_lead();
    mute_lead(scene(), on);
}

/// A recording that is still as it was opened is taken for a song instead. Otherwise its middle is split.
void Piece::find_lead() {
    const auto pending = draft_in_use();
    if (pending && pending->of_recording && analysis_ && pending->draft.entities == scene().sources) {
        const Draft song = draft_of_song(*analysis_, back_ends_);
        scene().sources = song.entities;
        analysed_origins_ = origins_of(scene());
        begin(song);
        return;
    }
    scene().wants_karaoke = true;
    if (!at_work())
        split_wanted_leads();
}

/// The wish is a part of the scene, so it is also granted in the history and in what waits to be written.
void Piece::split_wanted_leads() {
    std::map<std::vector<SharedClip>, Draft> splits; // by the sound that each splits
    document_.rewrite([&](Scene& version) {
        if (!std::exchange(version.wants_karaoke, false))
            return;
        if (!has_lead(version) && has_room_to_split(version)) {
            const Source whole = most_central(version);
            if (!splits.contains(whole.parts))
                splits[whole.parts] = draft_of_parts(whole, back_ends_);
            put_pieces(version, whole, splits[whole.parts].entities);
        }
        mute_lead(version, true);
    });
    for (auto& [sound, draft] : splits)
        begin(std::move(draft), false);
}

bool Piece::ambience() const {
    return wanted_ambience_ || drying_.running() || has_ambience(scene());
}

bool Piece::can_switch_ambience() const {
    Scene wet = scene();
    put_room_back(wet, dried_);
    return !has_ambience(wet) && std::ranges::any_of(wet.sources, can_dry) &&
           wet.sources.size() < most_scene_sources;
}

void Piece::set_ambience(bool on) {
    drying_.cancel();
    put_room_back(scene(), dried_);
    wanted_ambience_ = nullptr;
    if (on)
        wanted_ambience_ = [this, edit = document_.promise_edit()] { start_drying(edit); };
}

void Piece::start_drying(const Edit& edit) {
    std::vector<Source> wet = scene().sources;
    std::erase_if(wet, [&](const Source& source) {
        return std::ranges::count(dried_, source.parts, &Dried::whole) > 0;
    });
    drying_ = jobs_->start("Taking the room off", [this, edit, wet](const Progress& progress) {
        return [this, edit, sounds = dried(wet, progress)] {
            dried_.insert(dried_.end(), sounds.begin(), sounds.end());
            edit([&](Scene& version) { take_room_off(version, dried_); });
        };
    });
}

void Piece::repair(std::vector<Source> sources, Seconds start, Seconds end) {
    std::erase_if(sources, [&](const Source& source) {
        return start < source.start || end > source.start + source.audio()->duration() + Seconds{0.001};
    });
    remaking_ = jobs_->start("Repairing", [edit = document_.promise_edit(), sources = std::move(sources),
                                           start, end](const Progress& progress) {
        std::vector<SharedClip> mended;
        for (const Source& source : sources) {
            progress.report(static_cast<double>(mended.size()) / static_cast<double>(sources.size()));
            const SharedClip sound = source.audio();
            mended.push_back(repaired(sound, {frames_in(start - source.start, sound->rate()),
                                              frames_in(end - source.start, sound->rate())}));
        }
        return [edit, sources, mended] {
            edit([&](Scene& version) {
                for (Source& source : version.sources)
                    if (const auto old = std::ranges::find(sources, source.parts, &Source::parts);
                        old != sources.end()) {
                        source.parts = {mended[old - sources.begin()]};
                        source.file.clear();
                    }
            });
        };
    });
}

void Piece::resynthesise(const Source& source, SoundModel model) {
    remaking_ = jobs_->start(
        "Resynthesising", [edit = document_.promise_edit(), old = source, model](const Progress& progress) {
            const SharedClip made = resynthesised(*old.audio(), {model, old.transform.pitch}, progress);
            return [edit, old, made] {
                edit([&](Scene& version) {
                    if (Source* now = version.find(old.id); now != nullptr && now->parts == old.parts) {
                        now->parts = {made};
                        now->file.clear();
                        now->transform.pitch -= old.transform.pitch;
                    }
                });
            };
        });
}

bool Piece::at_work() const {
    const auto pending = draft_in_use();
    return (pending && !pending->started) || locating_.running() || refinement_.running() ||
           remaking_.running() || drying_.running();
}

bool Piece::refining() const {
    return at_work() || wanted_directions_ || document_.ever(&Scene::wants_karaoke) || wanted_ambience_;
}

std::vector<Source> Piece::pictured() const {
    std::vector<Source> sources = scene().sources;
    if (!being_refined_ || !being_refined_->draft.parts || !refinement_.running())
        return sources;
    std::erase_if(sources, [&](const Source& source) { return comes_from(source, being_refined_->draft); });
    Source whole;
    whole.id = original_id_;
    whole.parts = {being_refined_->draft.parts->whole()};
    whole.start = being_refined_->draft.entities.front().start;
    sources.push_back(whole);
    return sources;
}

std::vector<ProgressiveStems::Span> Piece::reach() const {
    if (!being_refined_ || !being_refined_->draft.parts || !refinement_.running())
        return {};
    std::vector<ProgressiveStems::Span> spans = being_refined_->draft.parts->reach();
    const Seconds start = being_refined_->draft.entities.front().start;
    for (ProgressiveStems::Span& span : spans)
        span = {start + span.start, start + span.end};
    return spans;
}

std::optional<ProgressiveStems> Piece::growing_song() const {
    const std::shared_ptr<Pending> pending = draft_in_use();
    return pending && pending->draft.quick_parts ? pending->draft.parts : std::nullopt;
}

void Piece::use(const SongBackEnds& back_ends) {
    const bool same = std::exchange(back_ends_, back_ends).best == back_ends.best;
    const auto untouched = [&](const Source& entity) {
        return std::ranges::any_of(scene().sources,
                                   [&](const Source& source) { return plays(source, entity.parts.front()); });
    };
    if (same || !song_ || !analysis_)
        return;
    if (!std::ranges::all_of(song_->entities, untouched))
        return messages_->note(
            "This song's stems have been edited, so they stay; the next song gets the model");
    const Song song = *song_;
    succeed(song.entities, draft_of_song(*analysis_, back_ends_, song.quick_parts), true);
}

void Piece::follow(Seconds playhead) {
    for (const std::shared_ptr<Pending>& pending : drafts_) {
        const std::optional<ProgressiveStems>& parts = pending->draft.parts;
        if (!parts)
            continue;
        parts->work_from(playhead * (1 / scene().stretch) - pending->draft.entities.front().start);
        const bool declined = pending->started && !(pending == being_refined_ && refinement_.running());
        if (!declined || !can_catch_up_ || !parts->lags())
            continue;
        can_catch_up_ = false;
        catching_up_ = jobs_->start("", [this, parts = *parts](const Progress& progress) {
            parts.catch_up(progress);
            return [this] { can_catch_up_ = true; };
        });
    }
}

void Piece::update() {
    if (const auto declined = draft_in_use();
        declined && declined->started && !refinement_.running() && declined->draft.fallback)
        succeed(declined->draft.entities, declined->draft.fallback(), declined->of_recording);
    const std::shared_ptr<Pending> wanted = draft_in_use();
    if (being_refined_ != wanted && refinement_.running()) { // undo may bring it back
        refinement_.cancel();
        std::exchange(being_refined_, nullptr)->started = false;
    }
    if (wanted && !wanted->started)
        refine(wanted);
    if (wanted_directions_ && !at_work())
        std::exchange(wanted_directions_, nullptr)();
    if (!at_work() && document_.ever(&Scene::wants_karaoke))
        split_wanted_leads();
    if (wanted_ambience_ && !at_work())
        std::exchange(wanted_ambience_, nullptr)();
    drop_unreachable_sounds();
    keep_analysis_current();
}

/// The newest that the scene plays.
std::shared_ptr<Piece::Pending> Piece::draft_in_use() const {
    const auto found = std::find_if(drafts_.rbegin(), drafts_.rend(), [&](const auto& pending) {
        return std::ranges::any_of(scene().sources,
                                   [&](const Source& source) { return comes_from(source, pending->draft); });
    });
    return found == drafts_.rend() ? nullptr : *found;
}

void Piece::begin(Draft draft, bool of_recording) {
    if (draft.quick_parts)
        song_ = {draft.entities, draft.quick_parts};
    drafts_.push_back(std::make_shared<Pending>(Pending{std::move(draft), of_recording}));
}

/// Puts the draft's parts in the place of `entities`, throughout the undo history.
void Piece::succeed(const std::vector<Source>& entities, Draft draft, bool of_recording) {
    const Draft::Heirs heirs = heirs_by_part(entities, draft.entities);
    document_.rewrite([&](Scene& version) { hand_down(version, {entities, {}}, heirs); });
    begin(std::move(draft), of_recording);
}

void Piece::refine(const std::shared_ptr<Pending>& pending) {
    pending->started = true;
    being_refined_ = pending;
    const char* label = pending->draft.parts ? "Separating the parts" : "Refining the separation";
    refinement_ = jobs_->start(label, [this, pending](const Progress& progress) {
        return [this, pending, heirs = pending->draft.refine(progress)] {
            const bool had_lead = has_lead(scene());
            document_.rewrite([&](Scene& version) { hand_down(version, pending->draft, heirs); });
            if (!pending->of_recording && pending->draft.parts &&
                std::ranges::count_if(heirs, [](const auto& some) { return !some.empty(); }) == 1)
                messages_->note("Only one part was found in it");
            else if (had_lead && !has_lead(scene()))
                messages_->note("No lead was found");
            if (song_ && song_->entities == pending->draft.entities) {
                song_->entities.clear();
                for (const std::vector<Source>& some : heirs)
                    song_->entities.insert(song_->entities.end(), some.begin(), some.end());
            }
            std::erase(drafts_, pending);
            being_refined_.reset();
        };
    });
}

/// Frees the cache of stems that no undo or redo can bring back.
void Piece::drop_unreachable_sounds() {
    const auto never = [&](const auto& test) {
        return !document_.ever(
            [&](const Scene& version) { return std::ranges::any_of(version.sources, test); });
    };
    std::erase_if(drafts_, [&](const auto& pending) {
        return never([&](const Source& source) { return comes_from(source, pending->draft); });
    });
    std::erase_if(dried_, [&](const Dried& sound) {
        return never([&](const Source& source) { return plays(source, sound.direct); });
    });
    if (!refinement_.running())
        being_refined_.reset();
}

/// A loaded scene has no analysis yet, and undo or a merge changes the origins under the one there is.
void Piece::keep_analysis_current() {
    const std::vector<Degrees> origins = origins_of(scene());
    if (origins == analysed_origins_ || origins.empty() || locating_.running() || scene().is_live())
        return;
    analysed_origins_ = origins;
    const SharedClip recording = analysis_ ? analysis_->recording : recording_of(scene());
    if (!recording)
        return;
    const Source& entity = *std::ranges::find(scene().sources, origins.front(), &Source::origin);
    const LocateOptions options{.recording = entity.recording, .azimuths = origins};
    surveying_ = jobs_->start("", [this, recording, options, known = analysis_](const Progress& progress) {
        return [this, analysis = known ? Analysis{recording, known->survey, locate(*known->survey, options)}
                                       : analyse(recording, options, progress)] { analysis_ = analysis; };
    });
}

} // namespace acousma
