#pragma once

#include "audio/core/units.hpp"
#include "audio/devices/audio_system.hpp"

#include <optional>

// Not needed here, but programs may rely on this header to include them.
#include <atomic>
#include <chrono>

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

inline constexpr Seconds shortest_latency{0.002};
inline constexpr Seconds longest_latency{0.5};

/// The latency that such a device can be expected to hold on a busy desktop.
Seconds usual_latency(const Device& output, bool with_input);

struct StreamOptions {
    std::optional<Seconds> latency{}; ///< of the output; the usual one by default. JACK's is the server's.
    std::vector<SpeakerRole> roles{}; ///< of the client's outputs, as `route_to` takes them
    bool may_move = false;            ///< follow the desktop's default to another sink
    bool follows_drift = false;       ///< resample the input if its clock is not the output's
};

class HostStream;

/// A running device stream, at the output device's own rate. It must not outlive its `AudioSystem`.
/// If its device has died by the time it closes, it abandons that system.
class Stream {
public:
    struct Side {
        const Device* device = nullptr;
        std::size_t channels = 0;
    };

    /// No input is opened unless `input` has a device. Throws `Error`.
    Stream(AudioSystem& system, Side output, Side input, std::shared_ptr<StreamClient> client,
           const StreamOptions& options = {});
    Stream(const Stream&) = delete;
    Stream& operator=(const Stream&) = delete;
    ~Stream();

    /// False once callbacks have stopped for a second or two: devices do not always say that they have gone.
    bool alive();

    /// How often the device has run out of output or lost input.
    std::size_t dropouts() const noexcept;

    /// The latency of the device, input and output together. On a sound server it is measured while running.
    Seconds latency() const noexcept;

    /// The `id` of the desktop's sink that it plays to now; empty on other hosts.
    std::string sink() const;

private:
    std::unique_ptr<HostStream> host_;
};

} // namespace acousma
