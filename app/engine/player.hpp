#pragma once

#include "app/engine/live_input.hpp"
#include "app/engine/mixer.hpp"

#include <condition_variable>
#include <mutex>
#include <thread>

namespace acousma {

/// What to play, and on what.
struct Programme {
    Shared<Scene> scene;
    Playback playback{};
    std::optional<TimeRange> loop{};
    std::optional<std::size_t> identified{};
    Id song = 0; ///< the same for every version of one scene; another starts from its beginning
    std::optional<NextSong> next{}; ///< follows without a gap
    LoopDrill drill{};
    float hall_gain = 1;            ///< after the limiter, and on test noise too
    bool follows_transport = false; ///< JACK's starts, stops and places it, in place of `play` and `seek`

    friend bool operator==(const Programme&, const Programme&) = default;
};

/// Plays a programme in real time at one rate and channel count.
///
/// Three threads meet here. The caller's sets the programme and works the transport, and never waits
/// for sound to be read. A feeder of the player's own builds decks and keeps their rings full. The
/// device's calls `process`.
class Player : public PlanarClient {
public:
    /// With `listens`, `process` expects two input channels, which become `live()`. That takes `live_parts`
    /// as `LiveInput` does. Otherwise it expects `inputs`.
    Player(int rate, std::size_t channels, bool listens = false, const SongModel& live_parts = nullptr,
           DeviceInputs inputs = {});
    /// It does not wait for a separation that the feeder is in the middle of.
    ~Player() override;

    int rate() const noexcept { return rate_; }
    LiveInput* live() const noexcept { return live_.get(); }

    /// How many of the device's inputs its sources can play. With any, a scene that has inputs does not end.
    std::size_t inputs() const noexcept { return inputs_; }

    /// Positions and gains are heard in the next block; the rest as soon as the feeder has it ready. The
    /// playhead keeps its place in the scene.
    void set(const Programme& wanted);
    void play(bool playing) noexcept { link_.playing = playing; }
    /// In scene time. With `counts_in`, the scene's count-in comes first, if it has one.
    void seek(Seconds position, bool counts_in = false);

    /// Nothing unless the programme follows a transport.
    std::optional<bool> transport_rolls() const noexcept {
        return follows_ ? std::optional(link_.host_rolling.load()) : std::nullopt;
    }

    /// Grows with each jump of the playhead, but for a loop's.
    std::uint64_t seeks() const noexcept { return seeks_; }

    /// How often the loop has repeated since the last seek.
    std::size_t round() const noexcept { return link_.seeks == seeks_ ? link_.round.load() : 0; }

    /// The programme's song, or its next once that has begun. The caller should then set a programme for
    /// that.
    Id song() const noexcept { return link_.seeks == seeks_ ? link_.song : song_; }
    Seconds position() const noexcept;
    bool finished() const noexcept { return link_.seeks == seeks_ && link_.finished; }

    /// Whether the whole programme has been taken up, and its sound read ahead.
    bool settled();

    /// Why the programme cannot be played, once.
    std::optional<std::string> take_failure();

    // Peaks since the last call.
    float take_source_level(std::size_t index) noexcept { return link_.source_levels[index].take(); }
    float take_speaker_level(std::size_t index) noexcept { return link_.speaker_levels[index].take(); }
    float take_limiting() noexcept { return link_.limiting.take(); }

    Ring<Buffer>& played() noexcept { return mixer_.played(); }
    Ring<CapturedBlock>& captured() noexcept { return mixer_.captured(); }

    /// Inputs that are played are captured only while this is on.
    void capture(bool on) noexcept { link_.captures = on; }

    /// The share of real time that the callback uses, smoothed over about a second.
    float load() const noexcept { return load_; }

    /// Dropouts of our own making: the feeder fell behind, or the callback took longer than its sound lasts.
    std::size_t lapses() const noexcept { return link_.lapses; }

    void process(std::span<const float> input, std::span<float> output) noexcept override;
    void process_planar(const PlanarBlock& block) noexcept override;

private:
    Programme caught_up(Programme programme) const;
    void note_load(std::chrono::steady_clock::time_point start, std::size_t frames) noexcept;
    void follow_next_song();
    void follow_transport();
    bool is_endless(const Programme& programme) const;
    void feed(const std::stop_token& stop);
    std::vector<Deck*> lent_decks(std::optional<Id> song = {});
    void build_deck(const Programme& programme, std::uint64_t seeks, Seconds sought);
    void build_successor(const Programme& programme, std::uint64_t seeks);
    bool fill_decks();

    int rate_;
    std::size_t channels_;
    std::size_t inputs_;
    MixerLink link_;
    Mixer mixer_;
    std::unique_ptr<LiveInput> live_;
    std::atomic<float> load_ = 0;
    std::atomic<std::uint64_t> seeks_ = 0;
    std::atomic<Seconds> sought_ = Seconds{};
    std::atomic<std::uint64_t> counted_seek_ = 0; // the last of `seeks_` that has a count-in
    std::atomic<Id> song_ = 0;
    std::atomic<bool> follows_ = false;

    std::mutex mutex_; // for the next six, and for lending controls
    std::condition_variable wake_;
    std::optional<Programme> programme_;
    Id controlled_song_ = 0; // that the last controls were lent for
    bool needs_deck_ = false;
    bool idle_ = false; // one deck, and nothing to read for it
    std::optional<std::string> failure_;

    // The feeder's alone.
    std::shared_ptr<const Rig> rig_;
    Programme succeeding_; // that the last successor was built for
    std::jthread feeder_;
};

} // namespace acousma
