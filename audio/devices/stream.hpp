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

/// A running device stream, at the output device's own rate. It must not outlive its `AudioSystem` or
/// its client. Closing one whose device has gone can hang, so do that off the window's thread.
class Stream {
public:
    struct Side {
        const Device* device = nullptr;
        std::size_t channels = 0;
    };

    /// No input is opened unless `input` has a device. Throws `Error`.
    Stream(Side output, Side input, StreamClient& client);
    Stream(const Stream&) = delete;
    Stream& operator=(const Stream&) = delete;
    ~Stream();

    /// False once callbacks have stopped for a second or two: devices do not always say that they have gone.
    bool alive();

    /// How often the device has run out of output or lost input.
    std::size_t dropouts() const noexcept { return dropouts_; }

    /// What the device adds, on the way in and out together.
    Seconds latency() const noexcept { return latency_; }

private:
    StreamClient* client_;
    std::size_t output_channels_;
    std::size_t input_channels_;
    void* stream_ = nullptr;
    Seconds latency_;
    std::atomic<std::size_t> callbacks_ = 0;
    std::atomic<std::size_t> dropouts_ = 0;
    std::size_t callbacks_seen_ = 0;
    std::chrono::steady_clock::time_point last_seen_;
};

} // namespace acousma
