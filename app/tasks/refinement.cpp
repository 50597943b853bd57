#include "app/tasks/refinement.hpp"

#include "app/scene/karaoke.hpp"

#include <ranges>
#include <utility>

namespace acousma {

bool plays_draft(const Source& source, const Draft& draft) {
    return std::ranges::any_of(draft.entities,
                               [&](const Source& entity) { return source.plays(*entity.sole_asset()); });
}

const Source* source_playing(const Draft& draft, const Scene& scene) {
    const auto found =
        std::ranges::find_if(scene.sources, [&](const Source& source) { return plays_draft(source, draft); });
    return found == scene.sources.end() ? nullptr : &*found;
}

void StemRefinement::add(Draft draft, Of what) {
    if (draft.by_other_model)
        song_ = {draft.entities, draft.by_other_model};
    entries_.push_back(std::make_shared<Entry>(Entry{std::move(draft), what}));
}

std::shared_ptr<StemRefinement::Entry> StemRefinement::awaited_entry(const Scene& scene) const {
    const auto found = std::find_if(entries_.rbegin(), entries_.rend(), [&](const auto& entry) {
        return entry->state != State::cancelled && source_playing(entry->draft, scene) != nullptr;
    });
    return found == entries_.rend() ? nullptr : *found;
}

const Draft* StemRefinement::awaited_by(const Scene& scene) const {
    const std::shared_ptr<Entry> entry = awaited_entry(scene);
    return entry ? &entry->draft : nullptr;
}

bool StemRefinement::is_untouched(const Scene& scene) const {
    const std::shared_ptr<Entry> entry = awaited_entry(scene);
    return entry && entry->what == Of::recording && entry->draft.entities == scene.sources;
}

const Draft* StemRefinement::growing() const {
    return running_ && running_->draft.parts ? &running_->draft : nullptr;
}

const Draft* StemRefinement::unfinished_song() const {
    const auto found = std::find_if(entries_.rbegin(), entries_.rend(), [&](const auto& entry) {
        return entry->draft.by_other_model && source_playing(entry->draft, document_->scene()) != nullptr;
    });
    return found == entries_.rend() ? nullptr : &(*found)->draft;
}

void StemRefinement::change_model(const SongBackEnds& back_ends) {
    if (!song_)
        return;
    const auto is_played = [&](const Source& entity) {
        return std::ranges::any_of(document_->scene().sources,
                                   [&](const Source& source) { return source.plays(*entity.sole_asset()); });
    };
    if (!std::ranges::all_of(song_->entities, is_played))
        return messages_->note(
            "This song's stems have been edited, so they stay; the next song gets the model");
    const Song song = *song_;
    supersede(song.entities, song.by_other_model(back_ends), Of::recording);
}

void StemRefinement::follow(Seconds playhead) {
    for (const std::shared_ptr<Entry>& entry : entries_) {
        const std::optional<ProgressiveStems>& parts = entry->draft.parts;
        const Source* source = source_playing(entry->draft, document_->scene());
        if (!parts || source == nullptr)
            continue;
        parts->work_from(region_at(*source->regions, playhead).asset_time(playhead));
        if (entry == awaited_entry(document_->scene()) || !can_catch_up_ || !parts->lags())
            continue;
        can_catch_up_ = false;
        catching_up_ = jobs_->start("", [this, parts = *parts](const Progress& progress) {
            parts.catch_up(progress);
            return [this] { can_catch_up_ = true; };
        });
    }
}

void StemRefinement::update() {
    if (running_ && !refining_.running()) { // it has failed, or the user has cancelled it
        const std::shared_ptr<Entry> cancelled = std::exchange(running_, nullptr);
        cancelled->state = State::cancelled;
        if (cancelled->draft.fallback)
            supersede(cancelled->draft.entities, cancelled->draft.fallback(), cancelled->what);
    }

    std::shared_ptr<Entry> wanted;
    for (const Scene* scene : document_->awaited_scenes())
        wanted = wanted ? wanted : awaited_entry(*scene);
    if (running_ && running_ != wanted) { // undo or redo may bring it back
        refining_.cancel();
        std::exchange(running_, nullptr)->state = State::waiting;
    }
    if (wanted && !running_)
        start(wanted);

    // This frees the cache of stems that no undo or redo can bring back.
    std::erase_if(entries_, [&](const auto& entry) {
        return !document_->ever(
            [&](const Scene& scene) { return source_playing(entry->draft, scene) != nullptr; });
    });
}

void StemRefinement::start(const std::shared_ptr<Entry>& entry) {
    entry->state = State::running;
    running_ = entry;
    const char* label = entry->draft.parts ? "Separating the parts" : "Refining the separation";
    refining_ = jobs_->start(label, [this, entry](const Progress& progress) {
        return [this, entry, refined = entry->draft.refine(progress)] { finish(entry, refined); };
    });
}

void StemRefinement::finish(const std::shared_ptr<Entry>& entry, const RefinedStems& refined) {
    const Draft& draft = entry->draft;
    const bool had_lead = has_lead(document_->scene());
    document_->rewrite([&](Scene& scene) { replace_stems(scene, draft.entities, refined); });
    if (entry->what == Of::source && draft.parts &&
        std::ranges::count_if(refined, [](const auto& some) { return !some.empty(); }) == 1)
        messages_->note("Only one part was found in it");
    else if (had_lead && !has_lead(document_->scene()))
        messages_->note("No lead was found");

    if (song_ && song_->entities == draft.entities) {
        song_->entities.clear();
        for (const std::vector<Source>& some : refined)
            song_->entities.insert(song_->entities.end(), some.begin(), some.end());
    }
    // The same draft may have been made twice, and these stems have replaced both.
    std::erase_if(entries_, [&, first = *draft.entities.front().sole_asset()](const auto& other) {
        return *other->draft.entities.front().sole_asset() == first;
    });
    running_.reset();
}

/// Puts the draft's parts in the place of `entities`, throughout the undo history.
void StemRefinement::supersede(const std::vector<Source>& entities, Draft draft, Of what) {
    const RefinedStems successors = matched_by_part(entities, draft.entities);
    document_->rewrite([&](Scene& scene) { replace_stems(scene, entities, successors); });
    add(std::move(draft), what);
}

} // namespace acousma
