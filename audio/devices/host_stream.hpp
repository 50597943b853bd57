#pragma once

// The implementation of `Stream` for each kind of host.

#include "audio/devices/stream.hpp"

#include <atomic>
#include <chrono>

namespace acousma {

/// What a stream shares with the thread that runs it. A stream that cannot be closed keeps it alive.
struct StreamLink {
    std::shared_ptr<StreamClient> client;
    int rate = 0;
    std::size_t output_channels = 0;
    std::size_t input_channels = 0;
    std::atomic<std::size_t> callbacks = 0;
    std::atomic<std::size_t> dropouts = 0;
    std::atomic<double> latency_seconds = 0;
};

class HostStream {
public:
    HostStream(Stream::Side output, Stream::Side input, std::shared_ptr<StreamClient> client) {
        link_->client = std::move(client);
        link_->rate = output.device->rate;
        link_->output_channels = output.channels;
        link_->input_channels = input.device != nullptr ? input.channels : 0;
    }
    HostStream(const HostStream&) = delete;
    HostStream& operator=(const HostStream&) = delete;
    virtual ~HostStream() = default;

    virtual bool alive() = 0;
    virtual std::string sink() const { return {}; }

    const std::shared_ptr<StreamLink>& link() const noexcept { return link_; }

protected:
    /// Whether there has been a callback within `patience`, as far as calls to this have seen.
    bool heard_within(std::chrono::seconds patience) {
        const auto now = std::chrono::steady_clock::now();
        if (link_->callbacks != callbacks_seen_ || !last_heard_) {
            callbacks_seen_ = link_->callbacks;
            last_heard_ = now;
        }
        return now - *last_heard_ < patience;
    }

private:
    std::shared_ptr<StreamLink> link_ = std::make_shared<StreamLink>();
    std::size_t callbacks_seen_ = 0;
    std::optional<std::chrono::steady_clock::time_point> last_heard_;
};

// For both, `options.latency` is set, and the caller has applied `options.roles`. They throw `Error`.

std::unique_ptr<HostStream> open_port_audio_stream(AudioSystem& system, Stream::Side output,
                                                   Stream::Side input, std::shared_ptr<StreamClient> client,
                                                   const StreamOptions& options);

std::unique_ptr<HostStream> open_pulse_stream(Stream::Side output, Stream::Side input,
                                              std::shared_ptr<StreamClient> client,
                                              const StreamOptions& options);

} // namespace acousma
