#pragma once

#include "app/formats/settings.hpp"
#include "app/tasks/mix_keeper.hpp"
#include "app/tasks/queue.hpp"
#include "app/tasks/song_lists.hpp"
#include "app/tasks/song_loader.hpp"
#include "app/tasks/workspace.hpp"
#include "app/ui/model/transport.hpp"

namespace acousma {

/// Makes the songs of the queue the open project, one after another. While one plays, the next is opened and
/// separated, so that it can follow without a gap. No call waits for long work.
class QueuePlayer {
public:
    QueuePlayer(Workspace& workspace, Transport& transport, MixKeeper& mixes, Settings& settings, Jobs& jobs,
                Messages& messages)
        : workspace_(&workspace), transport_(&transport), mixes_(&mixes), settings_(&settings), jobs_(&jobs),
          messages_(&messages) {}

    Queue queue;
    bool held = false; ///< the next song must not begin, since a dialog is about this one

    enum class Adding { instead, at_the_end };

    /// Files, albums or playlists. The first song plays at once, unless it is added while another plays. A
    /// queue gives way only to one with a song that opens. With `FolderKind::unsure`, an unclear folder
    /// raises a `question`.
    void add(const std::vector<std::filesystem::path>& inputs, Adding how,
             FolderKind when_unsure = FolderKind::unsure);

    struct Question {
        std::filesystem::path folder;
        std::function<void(FolderKind)> answer;
    };
    std::optional<Question> question;

    /// What is to be opened, and how it begins.
    struct Start {
        std::filesystem::path file;
        Id item = 0; ///< 0 for a song outside the queue
        bool plays = true;
        Seconds position{};
        std::optional<std::size_t> track{};
    };
    void open(Start start);
    void play(Id item);

    /// By 1 or -1. Back from within a song goes to its beginning first.
    void skip(int step);
    bool can_skip(int step) const;

    /// The open song once more, at the playhead.
    void reopen(std::optional<std::size_t> track);

    /// Whether the open project is the queue's present song.
    bool is_in_queue() const { return workspace_->project().id == project_ && queue.current() != nullptr; }
    bool opening() const noexcept { return listing_.running() || wanted_.has_value(); }

    /// What should follow the open project, if that is ready.
    const std::optional<NextSong>& next_song() const noexcept { return next_; }

    /// Call once a frame, after the transport's update. While `model_is_loading` no song is begun, because
    /// its stems may be in the cache under that model.
    void update(bool model_is_loading);

private:
    struct Wanted {
        Start start;
        std::optional<Queue> instead{}; // the queue that it is of, unless that is ours
        int step = 1;                   // where to go if it fails
        std::unique_ptr<SongLoader> loader{};
    };

    void take(const SongList& list, Adding how);
    std::unique_ptr<SongLoader> loader_for(const Start& start, std::string label) const;
    void update_wanted();
    void pass_over(const std::string& failure);
    void update_upcoming();
    void drop_upcoming();
    void make_current(const Opened& opened, const Start& start, const std::optional<Queue>& instead,
                      bool is_playing_already);

    Workspace* workspace_;
    Transport* transport_;
    MixKeeper* mixes_;
    Settings* settings_;
    Jobs* jobs_;
    Messages* messages_;

    Id project_ = 0;    // that the present song became
    std::string model_; // the fingerprint of the one in use
    std::optional<Wanted> wanted_;
    Job listing_;

    Id upcoming_item_ = 0;
    std::unique_ptr<SongLoader> upcoming_;
    std::pair<std::shared_ptr<const Opened>, std::uint64_t> next_made_from_; // and the mixes' revision
    std::optional<NextSong> next_;
};

} // namespace acousma
