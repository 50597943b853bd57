#pragma once

#include "app/engine/feed.hpp"
#include "app/engine/scene_voices.hpp"
#include "audio/core/ring.hpp"

#include <deque>

namespace acousma {

/// A place in the flow of blocks.
struct Cue {
    std::uint64_t seeks = 0; ///< decks with the same count and the same song share one timeline
    std::uint64_t serial = 0;
    FeedPlace place{};
    Id song = 0;
    std::optional<double> phase{}; ///< if the song has followed another: see `Join`

    friend bool operator==(const Cue&, const Cue&) = default;
};

/// One set of sounds playing on one rig: a feed, a ring of its blocks, and a renderer. Controls change
/// while it plays. Anything more (other sources, better stems, a new layout, a seek) makes a new deck,
/// and the `Mixer` fades over to that.
class Deck {
public:
    /// One that is `endless` plays on after its last sound.
    Deck(const Scene& scene, const std::shared_ptr<const Rig>& rig, std::unique_ptr<Feed> feed,
         const Cue& cue, bool endless = false);

    /// Where it began.
    const Cue& cue() const noexcept { return cue_; }
    std::uint64_t seeks() const noexcept { return cue_.seeks; }
    Id song() const noexcept { return cue_.song; }
    const Join& join() const noexcept { return join_; }

    // The feeder's thread.

    /// Reads a few more blocks. False if there was no room, or nothing to read.
    bool fill();

    bool outdated() const { return feed_->outdated(); }

    /// The block that will be played next.
    Cue next_cue() const;

    // The device callback.

    /// Drops the blocks before `serial`, and tells whether the next `render` can then play. One that is
    /// `joining` a deck that plays needs fewer in hand: it can have no more of a live feed than that deck.
    bool ready_at(std::uint64_t serial, bool joining) noexcept;

    /// Before its first block: the room rings on from the deck that it replaces.
    void take_over_room(const Deck& other) noexcept { voices_.take_over_room(other.voices_); }

    /// Renders one block into `output()`. When not `playing` it fades out and stays where it is. With no
    /// `scene` its controls stay as they were. `inputs` are the device's, and are heard even while it is not
    /// playing.
    void render(const Scene* scene, const Buffer& inputs, bool playing,
                std::optional<std::size_t> identified) noexcept;

    const Buffer& output() const noexcept { return output_; }
    const SceneVoices& voices() const noexcept { return voices_; }
    const OutputChain& chain() const noexcept { return chain_; }
    std::span<const SourceId> sources() const noexcept { return ids_; }
    std::uint64_t serial() const noexcept { return serial_; }

    Frames position() const noexcept { return position_; }

    /// Of the block that it will play next.
    Frames next_position() noexcept { return ring_.size() > 0 ? ring_.front()->place.position : position_; }
    Seconds scene_time() const noexcept { return times_.time_of(std::max<Frames>(position_, 0), rig_->rate); }
    /// Of the block that was rendered last, if that was played in full.
    const std::optional<FeedPlace>& played() const noexcept { return played_; }

    bool silent() const noexcept { return fade_ == 0; }
    bool finished() const noexcept { return position_ >= end_; }

    /// Whether it has finished, and its filters and its room have died away too.
    bool has_rung_out() const noexcept { return ringing_ <= 0; }

    /// Whether the last block found the ring empty.
    bool starved() const noexcept { return starved_; }

    /// How many blocks it must render before its filters and delays are full.
    std::size_t warm_up_blocks() const noexcept { return warm_up_blocks_; }

private:
    void take_controls(const Scene& scene) noexcept;

    Cue cue_;
    Join join_;
    std::size_t warm_up_blocks_;
    std::size_t blocks_to_begin_;
    TimeMap times_;
    Frames end_;
    std::vector<SourceImage> images_;
    Ring<SourceBlock> ring_;

    std::unique_ptr<Feed> feed_;
    std::uint64_t fed_serial_;
    std::deque<FeedPlace> fed_places_; // of at least the blocks in the ring

    std::vector<SourceId> ids_;
    std::vector<std::size_t> inputs_; // of each source, from 1; 0 for none
    std::vector<SourceControl> controls_;
    std::shared_ptr<const Rig> rig_;
    SceneVoices voices_;
    OutputChain chain_;
    SourceBlock silence_;
    Buffer input_;
    Buffer output_;
    std::uint64_t serial_;
    Frames position_;
    std::optional<FeedPlace> played_;
    Frames ringing_ = 1; // still to come, once it has finished
    float fade_ = 0;
    bool cued_ = false; // `ready_at` has promised the next block
    bool starved_ = false;
};

} // namespace acousma
