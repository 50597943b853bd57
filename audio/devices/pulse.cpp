#include "audio/devices/pulse.hpp"

#include "audio/devices/pulse_routing.hpp"

#include <algorithm>
#include <chrono>
#include <map>

namespace acousma {
namespace {

SpeakerRole role_of_pulse(pa_channel_position_t position) {
    using enum SpeakerRole;
    static const std::map<pa_channel_position_t, SpeakerRole> roles{
        {PA_CHANNEL_POSITION_FRONT_LEFT, left},
        {PA_CHANNEL_POSITION_FRONT_RIGHT, right},
        {PA_CHANNEL_POSITION_FRONT_CENTER, centre},
        {PA_CHANNEL_POSITION_LFE, low_frequency},
        {PA_CHANNEL_POSITION_REAR_LEFT, back_left},
        {PA_CHANNEL_POSITION_REAR_RIGHT, back_right},
        {PA_CHANNEL_POSITION_REAR_CENTER, back_centre},
        {PA_CHANNEL_POSITION_SIDE_LEFT, side_left},
        {PA_CHANNEL_POSITION_SIDE_RIGHT, side_right},
        {PA_CHANNEL_POSITION_TOP_FRONT_LEFT, top_front_left},
        {PA_CHANNEL_POSITION_TOP_FRONT_RIGHT, top_front_right},
        {PA_CHANNEL_POSITION_TOP_REAR_LEFT, top_back_left},
        {PA_CHANNEL_POSITION_TOP_REAR_RIGHT, top_back_right}};
    const auto found = roles.find(position);
    return found == roles.end() ? unnamed : found->second;
}

/// What the server's answers are gathered into.
struct DeviceList {
    std::string host;
    std::string default_sink;
    std::string default_source;
    std::vector<Device> devices;

    static std::string text(const char* given) { return given != nullptr ? given : ""; }

    template <class Info>
    Device& add(const Info& info) {
        const std::string description = text(info.description);
        return devices.emplace_back(Device{.index = -1,
                                           .name = description.empty() ? info.name : description,
                                           .host = host,
                                           .rate = static_cast<int>(info.sample_spec.rate),
                                           .kind = HostKind::desktop,
                                           .id = info.name});
    }

    static void on_server(pa_context*, const pa_server_info* info, void* self) {
        if (info == nullptr)
            return;
        DeviceList& list = *static_cast<DeviceList*>(self);
        list.host = text(info->server_name).find("PipeWire") != std::string::npos ? "PipeWire" : "PulseAudio";
        list.default_sink = text(info->default_sink_name);
        list.default_source = text(info->default_source_name);
    }

    static void on_sink(pa_context*, const pa_sink_info* info, int, void* self) {
        if (info == nullptr)
            return;
        DeviceList& list = *static_cast<DeviceList*>(self);
        Device& sink = list.add(*info);
        sink.outputs = info->channel_map.channels;
        sink.default_output = sink.id == list.default_sink;
        for (const pa_channel_position_t position : std::span(info->channel_map.map, sink.outputs))
            sink.roles.push_back(role_of_pulse(position));
    }

    static void on_source(pa_context*, const pa_source_info* info, int, void* self) {
        if (info == nullptr)
            return;
        DeviceList& list = *static_cast<DeviceList*>(self);
        Device& source = list.add(*info);
        source.inputs = info->channel_map.channels;
        source.monitor_of = text(info->monitor_of_sink_name);
        // When a monitor is the default, PipeWire gives the name of its sink.
        source.default_input = source.id == list.default_source ||
                               (!source.monitor_of.empty() && source.monitor_of == list.default_source);
    }
};

/// Makes the devices' names unique: two cards of the same model have the same description.
void tell_apart(std::vector<Device>& devices) {
    std::map<std::pair<std::string, bool>, int> uses;
    for (const Device& device : devices)
        ++uses[{device.name, device.outputs > 0}];
    for (Device& device : devices)
        if (uses[{device.name, device.outputs > 0}] > 1)
            device.name += " (" + device.id + ")";
}

} // namespace

const Pulse& Pulse::loaded() {
    static const Pulse pulse;
    return pulse;
}

PulseConnection::PulseConnection()
    : loop_(Pulse::loaded().pa_mainloop_new(), Pulse::loaded().pa_mainloop_free),
      context_(Pulse::loaded().pa_context_new(Pulse::loaded().pa_mainloop_get_api(loop_.get()), "Acousma"),
               close) {
    const Pulse& pulse = Pulse::loaded();
    if (!context_ || pulse.pa_context_connect(context(), nullptr, PA_CONTEXT_NOAUTOSPAWN, nullptr) < 0)
        throw Error("no sound server is running");
    listen_until([&] { return pulse.pa_context_get_state(context()) == PA_CONTEXT_READY; });
}

void PulseConnection::close(pa_context* context) {
    Pulse::loaded().pa_context_disconnect(context);
    Pulse::loaded().pa_context_unref(context);
}

void PulseConnection::listen(Seconds patience) {
    const Pulse& pulse = Pulse::loaded();
    if (pulse.pa_mainloop_prepare(loop_.get(), static_cast<int>(patience.value * 1e6)) < 0 ||
        pulse.pa_mainloop_poll(loop_.get()) < 0 || pulse.pa_mainloop_dispatch(loop_.get()) < 0 ||
        PA_CONTEXT_IS_GOOD(pulse.pa_context_get_state(context())) == 0)
        throw Error("the sound server has gone: " + failure());
}

void PulseConnection::listen_until(const std::function<bool()>& done) {
    const auto deadline =
        std::chrono::steady_clock::now() + std::chrono::seconds(8); // Bluetooth wakes slowly
    while (!done()) {
        if (std::chrono::steady_clock::now() > deadline)
            throw Error("the sound server does not answer");
        listen({0.01});
    }
}

void PulseConnection::finish(pa_operation* request) {
    if (request == nullptr)
        throw Error("the sound server refused a request: " + failure());
    const auto drop = [](pa_operation* operation) {
        Pulse::loaded().pa_operation_cancel(operation); // a late answer would find its listener gone
        Pulse::loaded().pa_operation_unref(operation);
    };
    const std::unique_ptr<pa_operation, decltype(drop)> owner(request, drop);
    listen_until([&] { return Pulse::loaded().pa_operation_get_state(request) != PA_OPERATION_RUNNING; });
}

std::string PulseConnection::failure() const {
    return Pulse::loaded().pa_strerror(Pulse::loaded().pa_context_errno(context()));
}

std::vector<Device> desktop_devices() {
    DeviceList list;
    try {
        const Pulse& pulse = Pulse::loaded();
        PulseConnection server;
        server.finish(pulse.pa_context_get_server_info(server.context(), DeviceList::on_server, &list));
        if (const std::string sink = list.default_sink.empty() ? "" : sink_for_new_stream(server);
            !sink.empty())
            list.default_sink = sink;
        if (const std::string source = DeviceList::text(std::getenv("PULSE_SOURCE")); !source.empty())
            list.default_source = source;
        server.finish(pulse.pa_context_get_sink_info_list(server.context(), DeviceList::on_sink, &list));
        server.finish(pulse.pa_context_get_source_info_list(server.context(), DeviceList::on_source, &list));
    } catch (const Error&) {
        return {};
    }
    tell_apart(list.devices);
    return list.devices;
}

} // namespace acousma
