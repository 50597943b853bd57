#pragma once

#include "app/cli/commands.hpp"
#include "app/engine/player.hpp"
#include "app/tasks/queue.hpp"
#include "app/tasks/song_loader.hpp"

namespace acousma {

/// The songs of `play`, in turn. The present one is separated as it plays, and after that the next.
class SongSequence {
public:
    /// Opens the first song that can be opened. Throws `Error` if there is none.
    SongSequence(const PlayOptions& options, const ChosenSongs& songs, SongBackEnds back_ends);

    /// Of the first song, if that is a scene.
    std::optional<Layout> layout;

    /// The present song, which remote control may change.
    Scene scene;

    /// Call often. Sets the scenes of `programme`.
    void update(const Player& player, Programme& programme);

    /// Whether no song is to follow the present one.
    bool is_last() const { return queue_.following() == 0; }

private:
    Opened mixed(Opened opened) const;
    void begin(const Opened& opened, Id item);
    void prepare_next();

    const PlayOptions* options_;
    const ChosenSongs* songs_;
    SongBackEnds back_ends_;
    Queue queue_;
    Id song_ = 0;
    std::optional<ProgressiveStems> parts_;
    std::shared_ptr<const Opened> loaded_; // the next song, as the loader last had it
    std::optional<Opened> next_;           // the same with the mix
    Jobs jobs_{[](const std::string& failure) { throw Error(failure); }};
    Job refining_;
    Job mixing_;
    std::optional<SongLoader> loader_;
};

} // namespace acousma
