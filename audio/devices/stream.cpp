#include "audio/devices/stream.hpp"

#include "audio/devices/jack.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace acousma {
namespace {

/// Puts another client's channels on the outputs that a route names, and silence on the rest.
class Patch : public StreamClient {
public:
    Patch(std::shared_ptr<StreamClient> client, std::vector<std::size_t> route, std::size_t outputs)
        : client_(std::move(client)), route_(std::move(route)), outputs_(outputs), frame_(route_.size()) {}

    void process(std::span<const float> input, std::span<float> output) noexcept override {
        const std::size_t frames = output.size() / outputs_;
        client_->process(input, output.first(frames * route_.size()));
        for (std::size_t i = frames; i-- > 0;) { // from the end, so that it can be done in place
            std::ranges::copy(output.subspan(i * route_.size(), route_.size()), frame_.begin());
            const auto out = output.subspan(i * outputs_, outputs_);
            std::ranges::fill(out, 0.0F);
            for (std::size_t c = 0; c < route_.size(); ++c)
                out[route_[c]] = frame_[c];
        }
    }

private:
    std::shared_ptr<StreamClient> client_;
    std::vector<std::size_t> route_;
    std::size_t outputs_;
    std::vector<float> frame_;
};

} // namespace

Seconds usual_latency(const Device& output, bool with_input) {
    // A card is driven by its own interrupt. A sound server adds a process that may be delayed, and an input
    // doubles that risk.
    if (output.kind == HostKind::jack)
        return {0};
    const bool direct = output.name.find("(hw:") != std::string::npos;
    return Seconds{direct ? 0.02 : 0.05} * (with_input ? 2 : 1);
}

Stream::Stream(AudioSystem& system, Side output, Side input, std::shared_ptr<StreamClient> client,
               const StreamOptions& options) {
    const Device& device = *output.device;
    if (input.device != nullptr && input.device->host != device.host)
        throw Error(fmt::format(R"(the input "{}" is on {} and the output "{}" on {}: choose both on one)",
                                input.device->name, input.device->host, device.name, device.host));
    const std::vector<std::size_t> route = route_to(device, output.channels, options.roles);
    // The desktop would spread fewer channels than its sink has over all of them.
    output.channels =
        std::max(std::ranges::max(route) + 1, device.kind == HostKind::desktop ? device.outputs : 0);
    if (output.channels != route.size() || !std::ranges::is_sorted(route))
        client = std::make_shared<Patch>(std::move(client), route, output.channels);

    StreamOptions settled = options;
    settled.latency = options.latency.value_or(usual_latency(device, input.device != nullptr));
    if (device.kind == HostKind::jack)
        host_ = open_jack_stream(system.jack(), output, input, std::move(client));
    else if (device.kind == HostKind::desktop)
        host_ = open_pulse_stream(output, input, std::move(client), settled);
    else
        host_ = open_port_audio_stream(system, output, input, std::move(client), settled);
}

Stream::~Stream() = default;

bool Stream::alive() {
    return host_->alive();
}

std::size_t Stream::dropouts() const noexcept {
    return host_->link()->dropouts;
}

Seconds Stream::latency() const noexcept {
    return {host_->link()->latency_seconds};
}

std::string Stream::sink() const {
    return host_->sink();
}

} // namespace acousma
