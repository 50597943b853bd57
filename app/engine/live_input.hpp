#pragma once

#include "analysis/localisation/tracker.hpp"
#include "app/engine/feed.hpp"
#include "app/engine/live_parts.hpp"
#include "audio/core/ring.hpp"
#include "audio/filters/history.hpp"

#include <mutex>
#include <thread>

namespace acousma {

/// A live input is heard this much later while its key is changed, because the transposer reads ahead.
inline constexpr Seconds transposing_lag{0.15};

/// A stereo input, separated as it arrives. One thread filters frame by frame; another looks back over
/// the last seconds to follow the sources, since that takes longer than a frame lasts.
class LiveInput {
public:
    /// With a `model` its sources are the parts of a song, by the `stream` method, and not directions.
    explicit LiveInput(int rate, const SongModel& model = nullptr);

    /// Interleaved stereo. For the device callback.
    void capture(std::span<const float> input) noexcept;

    /// Makes the live sources of `scene` those heard now. The user's settings stay with their source.
    void follow(Scene& scene) const;

    /// The separated sound from frame `start` of the input, or from now. It must not outlive this.
    std::unique_ptr<Feed> feed(const Scene& scene, std::optional<Frames> start) const;

    /// The device may hand over this much at once. Feeds made from now on allow for that.
    void expect_bursts(Seconds length) noexcept { burst_ = length; }

    /// From input to output, without the device's own.
    Seconds latency() const;

private:
    class Separation;
    class SlotFeed;

    void separate(const std::stop_token& stop);
    void track(const std::stop_token& stop);

    int rate_;
    std::size_t window_;
    std::unique_ptr<LiveParts> parts_;
    std::atomic<Seconds> burst_ = Seconds{};
    Ring<Buffer> hops_;
    std::size_t captured_ = 0; // frames of the hop being filled

    mutable std::mutex mutex_; // for the rest
    SourceTracker::Sources sources_;
    std::vector<History> recent_;    // [channel] of the input
    std::vector<History> separated_; // [2 * slot + channel]
    Frames produced_ = 0;

    std::jthread separator_;
    std::jthread tracker_;
};

} // namespace acousma
