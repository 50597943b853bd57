#include "app/cli/song_sequence.hpp"

#include "app/cli/terminal.hpp"
#include "app/tasks/finding_music.hpp"

namespace acousma {

SongSequence::SongSequence(const PlayOptions& options, const ChosenSongs& songs, SongBackEnds back_ends)
    : options_(&options), songs_(&songs), back_ends_(std::move(back_ends)) {
    queue_.add(songs.files);
    queue_.repeat = options.loop && songs.files.size() > 1 ? Repeat::all : Repeat::off;
    while (const Queue::Item* item = queue_.find(queue_.following()))
        try {
            Opened opened = open_file(item->file, back_ends_, terminal_progress("Opening"), songs.opening);
            if (opened.scene.sources.empty())
                throw Error(item->file, "the scene has no sources");
            if (opened.draft && opened.draft->parts)
                opened.draft->parts->catch_up(terminal_progress("Separating"));
            layout = opened.hall.layout;
            begin(mixed(std::move(opened)), item->id);
            return;
        } catch (const Error& error) {
            if (songs.files.size() == 1)
                throw;
            warn(std::string(error.what()) + "; it is skipped");
            queue_.mark_failed(item->id, error.what());
        }
    throw Error("none of the songs could be opened");
}

/// It may take long, and is for any thread.
Opened SongSequence::mixed(Opened opened) const {
    if (songs_->needs_final_stems())
        finish_separating(opened, terminal_progress("Separating"));
    songs_->mix_into(opened.scene);
    opened.scene = with_beats_if_needed(opened.scene, terminal_progress("Finding the beat"));
    opened.scene.room = room_from(options_->playback, opened.scene.room);
    return opened;
}

void SongSequence::begin(const Opened& opened, Id item) {
    queue_.go_to(item);
    if (songs_->files.size() > 1)
        tell("now playing " + queue_.find(item)->file.string());
    std::ranges::for_each(opened.notices, tell);
    scene = opened.scene;
    song_ = opened.id;
    parts_ = opened.draft ? opened.draft->parts : std::nullopt;
    refining_ = {};
    if (opened.draft)
        refining_ = jobs_.start("", [this, draft = *opened.draft](const Progress& progress) {
            return [this, draft, refined = draft.refine(progress)] {
                const Scene before = scene;
                replace_stems(scene, draft.entities, refined);
                songs_->mix_new_parts(scene, before);
            };
        });
}

void SongSequence::prepare_next() {
    const Queue::Item* item = queue_.find(queue_.following());
    if (item == nullptr)
        return;
    if (!loader_)
        loader_.emplace(jobs_, "", item->file, back_ends_, songs_->opening);
    if (!loader_->failure().empty()) {
        warn(loader_->failure() + "; it is skipped");
        queue_.mark_failed(item->id, loader_->failure());
        return loader_.reset();
    }
    if (!refining_.running())
        loader_->separate();
    const std::shared_ptr<const Opened>& opened = loader_->opened();
    if (opened == loaded_ || (opened->draft && songs_->needs_final_stems()))
        return;
    loaded_ = opened;
    mixing_ = jobs_.start(
        "", [this, opened](const Progress&) { return [this, ready = mixed(*opened)] { next_ = ready; }; });
}

void SongSequence::update(const Player& player, Programme& programme) {
    jobs_.poll();
    if (next_ && player.song() == next_->id) {
        begin(*next_, queue_.following());
        mixing_.cancel();
        loader_.reset();
        loaded_.reset();
        next_.reset();
    }
    if (parts_)
        parts_->work_from(player.position());
    prepare_next();
    programme.song = song_;
    if (scene != *programme.scene)
        programme.scene = scene;
    if (!next_)
        programme.next.reset();
    else if (!programme.next || *programme.next->scene != next_->scene)
        programme.next = {next_->id, next_->scene};
}

} // namespace acousma
