#include "audio/devices/drift.hpp"
#include "audio/devices/host_stream.hpp"
#include "audio/devices/pulse_routing.hpp"

#include <fmt/format.h>

#include <cstring>
#include <mutex>
#include <thread>
#include <utility>

#include <pthread.h>

namespace acousma {
namespace {

using PulseHandle = std::unique_ptr<pa_stream, decltype(Pulse::pa_stream_unref)>;

/// A playback stream, and optionally a recording stream, served by a thread of their own. The server runs the
/// two independently, so input is queued here, and the client gets as many frames of input as it gives of
/// output.
class PulseStream final : public HostStream {
public:
    PulseStream(Stream::Side output, Stream::Side input, std::shared_ptr<StreamClient> client,
                const StreamOptions& options)
        : HostStream(output, input, std::move(client)), rate_(output.device->rate),
          latency_(*options.latency), period_(frames_in(latency_ * 0.25, rate_)),
          block_(period_ * output.channels), may_lead_(output.device->host == "PulseAudio") {
        connect_output(output, options.may_move);
        if (input.device != nullptr)
            connect_input(input, options.follows_drift);
        settle(latency_ * 2 + Seconds{0.1});
        pulse_.pa_stream_set_underflow_callback(
            out_.get(), [](pa_stream*, void* self) { static_cast<PulseStream*>(self)->ran_dry_ = true; },
            this);
        thread_ = std::jthread([this](const std::stop_token& stop) { run(stop); });
    }

    bool alive() override { return !failed_ && heard_within(std::chrono::seconds(5)); }

    std::string sink() const override {
        const std::scoped_lock lock(mutex_);
        return sink_;
    }

private:
    static constexpr auto servers_choice = static_cast<std::uint32_t>(-1);
    static constexpr int timed =
        PA_STREAM_ADJUST_LATENCY | PA_STREAM_AUTO_TIMING_UPDATE | PA_STREAM_INTERPOLATE_TIMING;

    static std::uint32_t bytes_of(std::size_t frames, std::size_t channels) {
        return static_cast<std::uint32_t>(frames * channels * sizeof(float));
    }

    /// With the device's own first channels, so that the server neither reorders nor mixes them.
    template <class Info, class Query>
    PulseHandle make_stream(const char* purpose, Stream::Side side, Query query) {
        pa_channel_map map{};
        const auto keep = [](pa_context*, const Info* info, int, void* into) {
            if (info != nullptr)
                *static_cast<pa_channel_map*>(into) = info->channel_map;
        };
        server_.finish(query(server_.context(), side.device->id.c_str(), keep, &map));
        if (map.channels == 1 && side.channels == 2)
            map = {2, {PA_CHANNEL_POSITION_FRONT_LEFT, PA_CHANNEL_POSITION_FRONT_RIGHT}};
        if (map.channels < side.channels)
            throw Error(fmt::format("the audio device \"{}\" has changed or gone", side.device->name));
        map.channels = static_cast<std::uint8_t>(side.channels);
        const pa_sample_spec format{PA_SAMPLE_FLOAT32NE, static_cast<std::uint32_t>(rate_), map.channels};
        return {pulse_.pa_stream_new(server_.context(), purpose, &format, &map), pulse_.pa_stream_unref};
    }

    void await(pa_stream* stream, const Device& device) {
        if (stream != nullptr)
            server_.listen_until([&] { return pulse_.pa_stream_get_state(stream) != PA_STREAM_CREATING; });
        if (!is_ready(stream))
            throw Error(
                fmt::format("the audio device \"{}\" cannot be opened: {}", device.name, server_.failure()));
    }

    bool is_ready(pa_stream* stream) const {
        return stream != nullptr && pulse_.pa_stream_get_state(stream) == PA_STREAM_READY;
    }

    bool is_suspended() const {
        const auto suspended = PulseRouting::loaded().pa_stream_is_suspended;
        return suspended(out_.get()) == 1 || (in_ && suspended(in_.get()) == 1);
    }

    /// A stream that names no sink follows the default from then on. One for any other sink must name it,
    /// since the server may or may not remember where the last one was moved.
    bool is_servers_default(const Device& sink) {
        std::string name;
        const auto keep = [](pa_context*, const pa_server_info* info, void* into) {
            if (info != nullptr && info->default_sink_name != nullptr)
                *static_cast<std::string*>(into) = info->default_sink_name;
        };
        server_.finish(pulse_.pa_context_get_server_info(server_.context(), keep, &name));
        return sink.default_output && sink.id == name;
    }

    void connect_output(Stream::Side side, bool may_move) {
        out_ = make_stream<pa_sink_info>(playback_stream_name, side, pulse_.pa_context_get_sink_info_by_name);
        const pa_buffer_attr sizes{servers_choice, bytes_of(frames_in(latency_, rate_), side.channels),
                                   servers_choice, bytes_of(period_, side.channels), servers_choice};
        const auto flags = static_cast<pa_stream_flags_t>(timed | (may_move ? 0 : PA_STREAM_DONT_MOVE));
        if (out_)
            pulse_.pa_stream_connect_playback(
                out_.get(), may_move && is_servers_default(*side.device) ? nullptr : side.device->id.c_str(),
                &sizes, flags, nullptr, nullptr);
        await(out_.get(), *side.device);
    }

    void connect_input(Stream::Side side, bool follows_drift) {
        in_ = make_stream<pa_source_info>("Input", side, pulse_.pa_context_get_source_info_by_name);
        const pa_buffer_attr sizes{servers_choice, servers_choice, servers_choice, servers_choice,
                                   bytes_of(period_ / 2, side.channels)};
        const int flags = timed | PA_STREAM_DONT_MOVE | (follows_drift ? PA_STREAM_VARIABLE_RATE : 0) |
                          (side.device->inputs > side.channels ? PA_STREAM_NO_REMIX_CHANNELS : 0);
        if (in_)
            pulse_.pa_stream_connect_record(in_.get(), side.device->id.c_str(), &sizes,
                                            static_cast<pa_stream_flags_t>(flags));
        await(in_.get(), *side.device);
        if (follows_drift)
            drift_.emplace(rate_);
    }

    /// Plays silence until sound flows evenly. A device that was idle starts late, and then in one rush.
    void settle(Seconds silence) {
        if (drift_)
            ask_of_input(drift_.emplace(rate_).first_rate());
        const std::size_t enough = frames_in(silence, rate_);
        std::size_t written = 0;
        std::size_t arrivals = 0;
        server_.listen_until([&] {
            for (std::size_t frames = 0; (frames = std::min(writable(), period_)) > 0; written += frames)
                write(frames);
            read();
            arrivals += queue_.empty() ? 0 : 1;
            queue_.clear();
            if (written > enough / 2)
                note_timing();
            return written > enough && (!in_ || arrivals > 8);
        });
    }

    std::size_t writable() const {
        if (!is_ready(out_.get()) || (in_ && !is_ready(in_.get())))
            throw Error("the audio device has gone");
        return pulse_.pa_stream_writable_size(out_.get()) / bytes_of(1, link()->output_channels);
    }

    std::size_t queued() const { return in_ ? queue_.size() / link()->input_channels : 0; }

    void write(std::size_t frames) {
        if (pulse_.pa_stream_write(out_.get(), block_.data(), bytes_of(frames, link()->output_channels),
                                   nullptr, 0, PA_SEEK_RELATIVE) < 0)
            throw Error(server_.failure());
    }

    void read() {
        const void* data = nullptr;
        for (std::size_t bytes = 0; in_ && pulse_.pa_stream_peek(in_.get(), &data, &bytes) == 0 && bytes > 0;
             pulse_.pa_stream_drop(in_.get())) {
            queue_.resize(queue_.size() + bytes / sizeof(float));
            if (data != nullptr) // else it is a hole
                std::memcpy(std::span(queue_).last(bytes / sizeof(float)).data(), data, bytes);
        }
    }

    void drop_input(std::size_t frames) {
        queue_.erase(queue_.begin(),
                     queue_.begin() + static_cast<std::ptrdiff_t>(frames * link()->input_channels));
    }

    /// Serves one period at most, and tells whether there is more to do.
    bool serve() {
        StreamLink& shared = *link();
        read();
        if (ran_dry_ || queued() > writable() + static_cast<std::size_t>(rate_)) {
            ++shared.dropouts;
            // Input may have been lost or have piled up. Without refilling the buffer to its usual level, the
            // stream would stay close to another dropout, or keep the extra latency.
            if (in_)
                settle(latency_ * 1.5);
            ran_dry_ = false;
        }
        const auto due = [&] { return in_ ? std::min(writable(), queued()) : writable(); };
        const std::size_t frames = std::min(due(), period_);
        if (frames == 0)
            return false;
        shared.client->process(std::span(queue_).first(frames * shared.input_channels),
                               std::span(block_).first(frames * shared.output_channels));
        write(frames);
        drop_input(frames);
        ++shared.callbacks;
        if (drift_)
            follow_drift(duration_of(static_cast<Frames>(frames), rate_));
        return due() > 0;
    }

    void follow_drift(Seconds elapsed) {
        const Seconds waiting =
            duration_of(static_cast<Frames>(queued()) - static_cast<Frames>(writable()), rate_);
        if (const auto rate = drift_->observe(waiting, elapsed))
            ask_of_input(*rate);
    }

    void ask_of_input(int rate) {
        if (pa_operation* request = pulse_.pa_stream_update_sample_rate(in_.get(), rate, nullptr, nullptr))
            pulse_.pa_operation_unref(request);
    }

    void note_timing() {
        Seconds total = duration_of(static_cast<Frames>(queued()), rate_);
        for (pa_stream* stream : {out_.get(), in_.get()}) {
            pa_usec_t microseconds = 0;
            int negative = 0;
            if (stream != nullptr && pulse_.pa_stream_get_latency(stream, &microseconds, &negative) == 0 &&
                (negative == 0 || may_lead_))
                total = total + Seconds{static_cast<double>(microseconds) / (negative != 0 ? -1e6 : 1e6)};
        }
        std::atomic<double>& shown = link()->latency_seconds;
        shown = shown == 0 ? total.value : std::lerp(shown.load(), total.value, 0.1);
        const char* name = pulse_.pa_stream_get_device_name(out_.get());
        if (const std::unique_lock lock(mutex_, std::try_to_lock); lock && name != nullptr)
            sink_ = name;
    }

    void run(const std::stop_token& stop) {
        const sched_param urgent{.sched_priority = 5}; // as PulseAudio's own; refused to most users
        pthread_setschedparam(pthread_self(), SCHED_FIFO, &urgent);
        try {
            while (!stop.stop_requested()) {
                const bool behind = serve();
                note_timing();
                if (is_suspended()) // it is waiting, and not dead
                    ++link()->callbacks;
                // After a stall, catch up at twice the speed and no faster: other threads feed the client.
                if (behind && in_)
                    std::this_thread::sleep_for(std::chrono::duration<double>(latency_.value / 8));
                server_.listen({behind ? 0 : 0.02});
            }
        } catch (const Error&) {
            failed_ = true;
        }
    }

    const Pulse& pulse_ = Pulse::loaded();
    int rate_;
    Seconds latency_;
    std::size_t period_; // frames
    std::vector<float> block_;
    // Whether a negative latency is real. PulseAudio's monitors hear a sound before their sinks play it.
    // PipeWire's do not.
    bool may_lead_;
    std::vector<float> queue_;
    std::optional<DriftFollower> drift_;
    bool ran_dry_ = false;

    PulseConnection server_;
    PulseHandle out_{nullptr, nullptr};
    PulseHandle in_{nullptr, nullptr};

    std::atomic<bool> failed_ = false;
    mutable std::mutex mutex_; // guards the next member; the stream's thread never waits for it
    std::string sink_;
    std::jthread thread_;
};

} // namespace

std::unique_ptr<HostStream> open_pulse_stream(Stream::Side output, Stream::Side input,
                                              std::shared_ptr<StreamClient> client,
                                              const StreamOptions& options) {
    return std::make_unique<PulseStream>(output, input, std::move(client), options);
}

} // namespace acousma
