#include "audio/devices/jack.hpp"
#include "audio/devices/planar_client.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <mutex>
#include <thread>

namespace acousma {
namespace {

/// How the user left our ports connected. A stream is opened anew for each change of layout or inputs, which
/// must not undo their patch.
class PatchMemory {
public:
    void keep(const std::string& port, std::vector<std::string> others) {
        const std::scoped_lock lock(mutex_);
        connections_[port] = std::move(others);
    }

    std::optional<std::vector<std::string>> find(const std::string& port) {
        const std::scoped_lock lock(mutex_);
        return connections_.contains(port) ? std::optional(connections_[port]) : std::nullopt;
    }

private:
    std::mutex mutex_;
    std::map<std::string, std::vector<std::string>> connections_;
};

PatchMemory& patch_memory() {
    static auto& memory = *new PatchMemory; // never destroyed: threads may outlast main
    return memory;
}

/// Our ports of one direction.
struct JackPorts {
    bool are_outputs = false;
    std::string device;
    std::vector<jack_port_t*> ports{};
    std::vector<float*> buffers{}; // in the present callback

    std::string short_name(std::size_t c) const {
        return fmt::format("{}_{}", are_outputs ? "out" : "in", c + 1);
    }
    std::string key(std::size_t c) const { return device + ":" + short_name(c); }
};

/// All that the server's thread touches. If the server stops answering, this outlives its stream.
class JackProcess {
public:
    JackProcess(std::shared_ptr<JackClient> client, std::shared_ptr<StreamLink> link, Stream::Side output,
                Stream::Side input)
        : client_(std::move(client)), link_(std::move(link)),
          planar_(dynamic_cast<PlanarClient*>(link_->client.get())), outputs_{true, output.device->name},
          inputs_{false, input.device != nullptr ? input.device->name : ""},
          interleaved_in_(portion * link_->input_channels),
          interleaved_out_(portion * link_->output_channels) {}
    JackProcess(const JackProcess&) = delete;
    JackProcess& operator=(const JackProcess&) = delete;

    ~JackProcess() {
        if (client_->server_has_gone())
            return;
        jack_.jack_deactivate(client_->handle());
        for (const JackPorts* side : {&outputs_, &inputs_})
            for (jack_port_t* port : side->ports)
                jack_.jack_port_unregister(client_->handle(), port);
    }

    /// Throws `Error`.
    void start() {
        add_ports(outputs_, link_->output_channels);
        add_ports(inputs_, link_->input_channels);
        const auto on_period = [](jack_nframes_t frames, void* self) {
            static_cast<JackProcess*>(self)->process(frames);
            return 0;
        };
        const auto on_dropout = [](void* self) {
            ++static_cast<JackProcess*>(self)->link_->dropouts;
            return 0;
        };
        jack_.jack_set_process_callback(client_->handle(), on_period, this);
        jack_.jack_set_xrun_callback(client_->handle(), on_dropout, this);
        if (jack_.jack_activate(client_->handle()) != 0)
            throw Error("JACK does not let Acousma start");
        link_->latency_seconds = static_cast<double>(connect(outputs_) + connect(inputs_)) / link_->rate;
        link_->dropouts = 0; // JACK counts one for changing its graph
    }

    void remember_patch() const {
        for (const JackPorts* side : {&outputs_, &inputs_})
            for (std::size_t c = 0; c < side->ports.size(); ++c)
                patch_memory().keep(side->key(c), client_->connections_of(side->ports[c]));
    }

    bool server_has_gone() const noexcept { return client_->server_has_gone(); }

private:
    static constexpr std::size_t portion = 256; // frames that are interleaved at a time

    void add_ports(JackPorts& side, std::size_t count) {
        for (std::size_t c = 0; c < count; ++c) {
            jack_port_t* port = jack_.jack_port_register(
                client_->handle(), side.short_name(c).c_str(), JACK_DEFAULT_AUDIO_TYPE,
                side.are_outputs ? JackPortIsOutput : JackPortIsInput, 0);
            if (port == nullptr)
                throw Error(fmt::format("JACK has no room for {} ports; start it with a higher --port-max",
                                        link_->output_channels + link_->input_channels));
            side.ports.push_back(port);
        }
        side.buffers.resize(count);
    }

    /// Returns that side's latency in frames, which is at least a period.
    jack_nframes_t connect(const JackPorts& side) const {
        if (side.ports.empty())
            return 0;
        const unsigned long flags = side.are_outputs ? JackPortIsInput : JackPortIsOutput;
        const bool is_own = side.device == own_jack_device;
        const std::vector<std::string> usual =
            is_own ? client_->ports(flags | JackPortIsPhysical) : client_->ports(flags, side.device);
        for (std::size_t c = 0; c < side.ports.size(); ++c) {
            const char* ours = jack_.jack_port_name(side.ports[c]);
            const auto join = [&](const std::string& other) {
                return 0 == (side.are_outputs ? jack_.jack_connect(client_->handle(), ours, other.c_str())
                                              : jack_.jack_connect(client_->handle(), other.c_str(), ours));
            };
            const auto before = patch_memory().find(side.key(c));
            const bool restored =
                before && (std::ranges::count_if(*before, join) > 0 || (is_own && before->empty()));
            if (!restored && c < usual.size() && (side.are_outputs || !is_own))
                join(usual[c]);
        }
        jack_latency_range_t range{};
        if (jack_port_t* first =
                usual.empty() ? nullptr : jack_.jack_port_by_name(client_->handle(), usual[0].c_str()))
            jack_.jack_port_get_latency_range(
                first, side.are_outputs ? JackPlaybackLatency : JackCaptureLatency, &range);
        return std::max(range.max, jack_.jack_get_buffer_size(client_->handle()));
    }

    void process(jack_nframes_t frames) noexcept {
        for (JackPorts* side : {&outputs_, &inputs_})
            for (std::size_t c = 0; c < side->ports.size(); ++c)
                side->buffers[c] = static_cast<float*>(jack_.jack_port_get_buffer(side->ports[c], frames));
        if (planar_ != nullptr) {
            jack_position_t place; // JACK fills it
            const bool rolling =
                jack_.jack_transport_query(client_->handle(), &place) == JackTransportRolling;
            planar_->process_planar({inputs_.buffers, outputs_.buffers, frames, {rolling, place.frame}});
        } else {
            for (std::size_t first = 0; first < frames; first += portion)
                process_interleaved(first, std::min<std::size_t>(portion, frames - first));
        }
        ++link_->callbacks;
    }

    void process_interleaved(std::size_t first, std::size_t frames) noexcept {
        const std::size_t ins = inputs_.buffers.size();
        const std::size_t outs = outputs_.buffers.size();
        for (std::size_t c = 0; c < ins; ++c)
            for (std::size_t i = 0; i < frames; ++i)
                interleaved_in_[i * ins + c] = inputs_.buffers[c][first + i];
        link_->client->process(std::span(interleaved_in_).first(frames * ins),
                               std::span(interleaved_out_).first(frames * outs));
        for (std::size_t c = 0; c < outs; ++c)
            for (std::size_t i = 0; i < frames; ++i)
                outputs_.buffers[c][first + i] = interleaved_out_[i * outs + c];
    }

    const JackLibrary& jack_ = *jack_library();
    std::shared_ptr<JackClient> client_;
    std::shared_ptr<StreamLink> link_;
    PlanarClient* planar_; // the link's client, if it is one
    JackPorts outputs_;
    JackPorts inputs_;
    std::vector<float> interleaved_in_;
    std::vector<float> interleaved_out_;
};

class JackStream final : public HostStream {
public:
    JackStream(std::shared_ptr<JackClient> jack, Stream::Side output, Stream::Side input,
               std::shared_ptr<StreamClient> client)
        : HostStream(output, input, std::move(client)),
          process_(std::make_unique<JackProcess>(std::move(jack), link(), output, input)) {
        process_->start();
    }

    ~JackStream() override {
        if (alive())
            process_->remember_patch();
        else if (!process_->server_has_gone()) // it may never answer
            std::thread([left_behind = std::move(process_)] {}).detach();
    }

    bool alive() override { return !process_->server_has_gone() && heard_within(std::chrono::seconds(2)); }

private:
    std::unique_ptr<JackProcess> process_;
};

} // namespace

std::unique_ptr<HostStream> open_jack_stream(std::shared_ptr<JackClient> jack, Stream::Side output,
                                             Stream::Side input, std::shared_ptr<StreamClient> client) {
    return std::make_unique<JackStream>(std::move(jack), output, input, std::move(client));
}

} // namespace acousma
