#include "app/ui/model/queue_player.hpp"

#include <utility>

namespace acousma {
namespace fs = std::filesystem;

void QueuePlayer::add(const std::vector<fs::path>& inputs, Adding how, FolderKind when_unsure) {
    listing_ = jobs_->start("Listing the songs", [=, this](const Progress& progress) {
        return [=, this, list = songs_in(inputs, when_unsure, progress)] {
            if (when_unsure == FolderKind::unsure && !list.unsure.empty()) {
                question = {list.unsure.front(), [=, this](FolderKind kind) { add(inputs, how, kind); }};
                return;
            }
            if (inputs.size() == 1 && exists(inputs.front()))
                settings_->remember(inputs.front());
            take(list, how);
        };
    });
}

void QueuePlayer::take(const SongList& list, Adding how) {
    std::vector<fs::path> songs = list.songs;
    if (std::erase_if(songs, is_scene_file) > 0)
        messages_->note("A scene is opened by itself, so it was left out of the queue");
    else if (!list.notices.empty())
        messages_->note(list.notices.front());
    if (songs.empty())
        return;
    if (how == Adding::at_the_end) {
        if (const Id first = queue.add(songs);
            !transport_->playing() && !wanted_ && !workspace_->project().document.modified())
            play(first);
        return;
    }
    Queue fresh;
    fresh.repeat = queue.repeat;
    fresh.shuffle(queue.shuffled());
    const Id first = fresh.add(songs);
    wanted_ = Wanted{{fresh.find(first)->file, first}, fresh};
}

void QueuePlayer::open(Start start) {
    wanted_ = Wanted{std::move(start)};
}

void QueuePlayer::play(Id item) {
    if (queue.find(item) == nullptr)
        return;
    open({queue.find(item)->file, item});
    if (item == upcoming_item_) {
        wanted_->loader = std::move(upcoming_);
        drop_upcoming();
    }
}

bool QueuePlayer::can_skip(int step) const {
    const Queue::Item* present = queue.current();
    return (step < 0 && !workspace_->project().scene().is_live()) ||
           queue.neighbour(present != nullptr ? present->id : 0, step) != 0;
}

void QueuePlayer::skip(int step) {
    constexpr Seconds still_at_the_start{3};
    const bool on_the_way =
        wanted_ && !wanted_->instead && wanted_->start.item != 0; // as after a double press
    const Queue::Item* present = queue.current();
    const Id target = queue.neighbour(on_the_way           ? wanted_->start.item
                                      : present != nullptr ? present->id
                                                           : 0,
                                      step);
    if (step < 0 && !on_the_way &&
        (target == 0 || !is_in_queue() || transport_->position() > still_at_the_start))
        return transport_->seek({});
    if (target == 0)
        return;
    const bool plays = on_the_way ? wanted_->start.plays : transport_->playing();
    play(target);
    wanted_->step = step;
    wanted_->start.plays = plays;
}

void QueuePlayer::reopen(std::optional<std::size_t> track) {
    open({workspace_->project().file, is_in_queue() ? queue.current()->id : 0, transport_->playing(),
          transport_->position(), track});
}

std::unique_ptr<SongLoader> QueuePlayer::loader_for(const Start& start, std::string label) const {
    return std::make_unique<SongLoader>(
        *jobs_, std::move(label), start.file, workspace_->back_ends(),
        OpenOptions{.track = start.track, .cache = StemCache(settings_->stem_cache_gb)});
}

void QueuePlayer::update(bool model_is_loading) {
    const Project& project = workspace_->project();
    if (const std::string& model = workspace_->back_ends().best->fingerprint();
        std::exchange(model_, model) != model) {
        drop_upcoming();
        if (project.is_song() && project.opened_from_cache && !project.document.modified() && !wanted_)
            reopen({});
    }
    if (next_ && transport_->song() == next_->song && queue.find(upcoming_item_) != nullptr)
        make_current(*next_made_from_.first, {queue.find(upcoming_item_)->file, upcoming_item_}, {}, true);
    else if (transport_->has_ended() && project.id == project_ && !wanted_ && !held && queue.following() != 0)
        project.document.modified()
            ? messages_->note("The queue waits, because this song has edits that are not saved")
            : play(queue.following());
    if (wanted_ && (wanted_->loader || !model_is_loading))
        update_wanted();
    update_upcoming();
}

void QueuePlayer::update_wanted() {
    if (!wanted_->loader)
        wanted_->loader = loader_for(wanted_->start, "Opening " + wanted_->start.file.filename().string());
    const SongLoader& loader = *wanted_->loader;
    if (loader.opening())
        return;
    if (!loader.failure().empty())
        return pass_over(std::string(loader.failure()));
    const Wanted done = *std::exchange(wanted_, std::nullopt);
    if (done.loader->opened()) // else the user has cancelled it
        make_current(*done.loader->opened(), done.start, done.instead, false);
}

/// Goes on to the wanted song's neighbour. Only if there is none is the failure worth a dialog.
void QueuePlayer::pass_over(const std::string& failure) {
    Queue& owner = wanted_->instead ? *wanted_->instead : queue;
    Start& start = wanted_->start;
    owner.mark_failed(start.item, failure);
    const Queue::Item* other =
        start.item != 0 ? owner.find(owner.neighbour(start.item, wanted_->step)) : nullptr;
    if (other == nullptr) {
        messages_->fail(failure);
        return wanted_.reset();
    }
    messages_->note("Skipped " + failure);
    start = {other->file, other->id, start.plays};
    wanted_->loader.reset();
}

void QueuePlayer::make_current(const Opened& opened, const Start& start, const std::optional<Queue>& instead,
                               bool is_playing_already) {
    workspace_->replace(mixes_->prepared(opened), start.file, [=, this] {
        if (instead)
            queue = *instead;
        project_ = start.item != 0 ? workspace_->project().id : 0;
        if (start.item != 0) {
            queue.go_to(start.item);
            queue.mark_failed(start.item, "");
        }
        if (!is_playing_already) {
            transport_->seek(start.position < workspace_->project().scene().duration() ? start.position
                                                                                       : Seconds());
            transport_->play(start.plays);
        }
    });
    if (is_playing_already)
        drop_upcoming();
}

void QueuePlayer::drop_upcoming() {
    upcoming_item_ = 0;
    upcoming_.reset();
    next_made_from_ = {};
    next_.reset();
}

/// The present song has the processor until its stems are final, or it is nearly over.
void QueuePlayer::update_upcoming() {
    constexpr Seconds time_to_open{20};
    const Project& project = workspace_->project();
    const Id item = project.id == project_ && !wanted_ ? queue.following() : 0;
    if (item != upcoming_item_)
        drop_upcoming();
    const bool is_final = project.is_final(project.scene());
    if (item == 0 ||
        (!upcoming_ && !is_final && project.scene().duration() - transport_->position() > time_to_open))
        return;
    if (std::exchange(upcoming_item_, item) != item)
        upcoming_ = loader_for({queue.find(item)->file}, "");
    if (!upcoming_->failure().empty()) {
        messages_->note("Skipped " + upcoming_->failure());
        queue.mark_failed(item, upcoming_->failure());
        return drop_upcoming();
    }
    if (is_final)
        upcoming_->separate();
    const std::pair source{upcoming_->opened(), mixes_->revision()};
    if (!source.first || held || project.document.modified())
        next_.reset();
    else if (!next_ || source != next_made_from_)
        next_ = {source.first->id, mixes_->prepared(*source.first).scene};
    next_made_from_ = source;
}

} // namespace acousma
