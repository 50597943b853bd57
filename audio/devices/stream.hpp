#pragma once

#include "audio/core/units.hpp"
#include "audio/devices/audio_system.hpp"

#include <atomic>
#include <chrono>
#include <span>

namespace acousma {

/// The code behind a device callback.
class StreamClient {
public:
    StreamClient() = default;
    StreamClient(const StreamClient&) = delete;
    StreamClient& operator=(const StreamClient&) = delete;
    virtual ~StreamClient() = default;

    /// Fills `output` for any number of frames. Both are interleaved, and `input` may be empty.
    /// It must not allocate, free, lock or do I/O.
    virtual void process(std::span<const float> input, std::span<float> output) noexcept = 0;
};

/// A running device stream, at the output device's own rate. It must not outlive its `AudioSystem`.
/// If its device has died by the time it closes, it abandons that system.
class Stream {
public:
    struct Side {
        const Device* device = nullptr;
        std::size_t channels = 0;
    };

    /// No input is opened unless `input` has a device. Throws `Error`.
    Stream(AudioSystem& system, Side output, Side input, std::shared_ptr<StreamClient> client);
    Stream(const Stream&) = delete;
    Stream& operator=(const Stream&) = delete;
    ~Stream();

    /// False once callbacks have stopped for a second or two: devices do not always say that they have gone.
    bool alive();

    /// How often the device has run out of output or lost input.
    std::size_t dropouts() const noexcept { return link_->dropouts; }

    /// What the device adds, on the way in and out together.
    Seconds latency() const noexcept { return latency_; }

private:
    /// What the callback uses. A stream that cannot be closed keeps it alive.
    struct Link {
        std::shared_ptr<StreamClient> client;
        std::size_t output_channels = 0;
        std::size_t input_channels = 0;
        std::atomic<std::size_t> callbacks = 0;
        std::atomic<std::size_t> dropouts = 0;
    };

    AudioSystem* system_;
    std::shared_ptr<const PortAudio> library_;
    std::shared_ptr<Link> link_ = std::make_shared<Link>();
    void* stream_ = nullptr;
    Seconds latency_;
    std::size_t callbacks_seen_ = 0;
    std::chrono::steady_clock::time_point last_seen_;
};

} // namespace acousma
