#pragma once

#include "app/engine/deck.hpp"
#include "app/engine/handover.hpp"
#include "audio/core/ring.hpp"
#include "audio/devices/planar_client.hpp"

namespace acousma {

/// The song that is to begin where the present one ends.
struct NextSong {
    Id song;
    Shared<Scene> scene;

    friend bool operator==(const NextSong&, const NextSong&) = default;
};

/// The newest state of everything that changes without a new deck.
struct Controls {
    Shared<Scene> scene;
    std::optional<std::size_t> identified{}; ///< a loudspeaker that should give bursts of noise
    Id song = 0;
    std::optional<NextSong> next{};
    float hall_gain = 1;
    bool follows_transport = false;

    /// Null for a song that is over.
    const Scene* scene_of(Id wanted) const noexcept {
        return wanted == song ? &*scene : next && wanted == next->song ? &*next->scene : nullptr;
    }
};

/// The highest value since it was last taken. One thread notes, another takes.
class PeakHold {
public:
    void note(float value) noexcept {
        if (value > value_.load(std::memory_order_relaxed))
            value_.store(value, std::memory_order_relaxed);
    }
    float take() noexcept { return value_.exchange(0, std::memory_order_relaxed); }

private:
    std::atomic<float> value_ = 0;
};

/// The channels of the device's input that a mixer is given.
struct DeviceInputs {
    std::size_t channels = 0;
    bool are_played = false; ///< by the scene's sources; otherwise they are only captured
};

/// A block of the device's input, with the place in the scene at which it was played. If it is not played,
/// that is the place that went to the output as it came in.
struct CapturedBlock {
    Buffer samples;
    std::optional<FeedPlace> played{}; ///< nothing while the scene was not playing
    std::uint64_t seeks = 0;
    Frames latency = 0; ///< from that place to the device
};

/// What the device callback and the other threads share. All of it is free of locks.
struct MixerLink {
    Handover<const Controls> controls;
    Handover<Deck> decks;
    Handover<Deck> successors; ///< for the next song; each is cued to begin just before the join
    std::atomic<bool> playing = false;
    std::atomic<bool> captures = true; ///< the device's input

    // While the host's transport is followed.
    static constexpr Frames in_step = -1;
    std::atomic<Frames> chased = in_step; ///< where to seek, to be ready when the transport gets there
    std::atomic<bool> host_rolling = false;

    std::atomic<Seconds> position = Seconds{};
    std::atomic<std::uint64_t> seeks = 0; ///< of the deck that `position` and `finished` are about
    std::atomic<Id> song = 0;             ///< likewise
    std::atomic<bool> finished = false;
    std::atomic<std::size_t> round = 0; ///< of the loop
    std::atomic<std::size_t> lapses = 0;
    std::array<PeakHold, most_scene_sources> source_levels; ///< in the scene's order
    std::array<PeakHold, most_speakers> speaker_levels;
    PeakHold limiting; ///< 1 less the limiter's gain
};

/// The device callback's half of playback: it plays the current deck, and fades to the next. At the end of a
/// song, its deck rings out while that of the next song plays.
/// It works in whole blocks and hands them out in any portions, so the device's block size changes
/// nothing. After the constructor it never allocates, frees or locks.
class Mixer {
public:
    /// Inputs are played in the callback that brings them, if that has whole blocks, or else a block later.
    Mixer(MixerLink& link, int rate, std::size_t channels, DeviceInputs inputs = {});

    /// Interleaved, of any length.
    void process(std::span<const float> input, std::span<float> output) noexcept;
    void process(const PlanarBlock& block) noexcept;

    /// For one other thread. It holds ten seconds, or two of many inputs.
    Ring<CapturedBlock>& captured() noexcept { return captured_; }

    /// Copies of the blocks that were played, for one other thread to meter. While it is full, none is made.
    Ring<Buffer>& played() noexcept { return played_; }

private:
    using DeckLoan = Handover<Deck>::Loan;

    template <class Read, class Write>
    void run(std::size_t frames, const Read& read, const Write& write) noexcept;
    void capture() noexcept;
    void next_block() noexcept;
    bool follows_transport() const noexcept { return host_ && controls_->object->follows_transport; }
    void chase(Deck& deck) noexcept;
    void render_block() noexcept;
    void take_offers() noexcept;
    bool successor_is_due() noexcept;
    void begin_successor() noexcept;
    void render(Deck& deck, bool playing) noexcept;
    float advance_change(bool playing) noexcept;
    void add(const Deck& deck, float start_gain, float end_gain) noexcept;
    void publish(const Deck& deck) noexcept;

    MixerLink* link_;
    Handover<const Controls>::Loan* controls_ = nullptr;
    DeckLoan* current_ = nullptr;
    DeckLoan* next_ = nullptr;
    DeckLoan* successor_ = nullptr;
    DeckLoan* ending_ = nullptr;
    std::size_t next_age_ = 0; // blocks that `next_` has rendered
    float next_share_ = 0;
    bool waits_for_next_ = false; // no deck plays on until `next_` has taken over
    std::optional<float> hall_gain_;
    std::optional<HostTransport> host_; // at the start of `block_`
    Frames chase_lead_;
    Buffer block_;
    std::size_t used_; // frames of `block_`
    Ring<Buffer> played_;
    DeviceInputs inputs_;
    bool whole_blocks_ = true; // every callback so far has had
    const Buffer no_inputs_;
    CapturedBlock capturing_;
    bool overran_ = false; // the last captured block found the ring full
    Ring<CapturedBlock> captured_;
};

} // namespace acousma
