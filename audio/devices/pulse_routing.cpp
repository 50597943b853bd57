#include "audio/devices/pulse_routing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <map>
#include <set>
#include <sstream>

namespace acousma {
namespace {

/// A device that is some channels of another, and touches no other channel.
struct Remap {
    std::string master;
    std::set<std::string> channels;

    bool is_apart_from_monitor(const Remap& source) const {
        return source.master == master + ".monitor" &&
               std::ranges::none_of(channels,
                                    [&](const std::string& name) { return source.channels.contains(name); });
    }
};

/// Where sound flows. A node is a sink, a source, or whatever passes sound from some of those to others: a
/// module, a program, or one of PipeWire's link groups.
class RoutingGraph {
public:
    explicit RoutingGraph(PulseConnection& server) {
        const Pulse& pulse = Pulse::loaded();
        const PulseRouting& more = PulseRouting::loaded();
        server.finish(pulse.pa_context_get_sink_info_list(server.context(), take<pa_sink_info>, this));
        server.finish(pulse.pa_context_get_source_info_list(server.context(), take<pa_source_info>, this));
        server.finish(
            more.pa_context_get_sink_input_info_list(server.context(), take<pa_sink_input_info>, this));
        server.finish(
            more.pa_context_get_source_output_info_list(server.context(), take<pa_source_output_info>, this));
        server.finish(more.pa_context_get_module_info_list(server.context(), take<pa_module_info>, this));
    }

    bool reaches(const std::string& sink, const std::string& source) const {
        if (remaps_.contains(sink) && remaps_.contains(source) &&
            remaps_.at(sink).is_apart_from_monitor(remaps_.at(source)))
            return false;
        std::set<std::string> reached;
        for (std::vector waiting{"sink " + sink}; !waiting.empty();) {
            const auto [first, end] = edges_.equal_range(waiting.back());
            waiting.pop_back();
            for (auto edge = first; edge != end; ++edge)
                if (reached.insert(edge->second).second)
                    waiting.push_back(edge->second);
        }
        return reached.contains("source " + source);
    }

private:
    template <class Info>
    static void take(pa_context*, const Info* info, int, void* self) {
        if (info != nullptr)
            static_cast<RoutingGraph*>(self)->add(*info);
    }

    /// The node that a device or a stream belongs to; empty if it stands alone.
    template <class Info>
    static std::string owner_of(const Info& info) {
        if (const std::string group = pulse_property(info.proplist, "node.link-group"); !group.empty())
            return "group " + group;
        if constexpr (requires { info.client; }) // a program's streams all have the protocol's module
            if (info.client != PA_INVALID_INDEX && pulse_property(info.proplist, "pulse.module.id").empty())
                return fmt::format("client {}", info.client);
        return info.owner_module != PA_INVALID_INDEX ? fmt::format("module {}", info.owner_module) : "";
    }

    void link(const std::string& from, const std::string& to) {
        if (!from.empty() && !to.empty())
            edges_.emplace(from, to);
    }

    void add(const pa_sink_info& sink) {
        const std::string node = sinks_[sink.index] = std::string("sink ") + sink.name;
        link(node, "sink " + pulse_property(sink.proplist, PA_PROP_DEVICE_MASTER_DEVICE));
        if ((sink.flags & PA_SINK_HARDWARE) == 0)
            link(node, owner_of(sink));
        else // EasyEffects links its ports to a card itself, where this protocol cannot see
            link("sink easyeffects_sink", node);
    }

    void add(const pa_source_info& source) {
        const std::string node = sources_[source.index] = std::string("source ") + source.name;
        if (source.monitor_of_sink_name != nullptr)
            return link(std::string("sink ") + source.monitor_of_sink_name, node);
        link("source " + pulse_property(source.proplist, PA_PROP_DEVICE_MASTER_DEVICE), node);
        // An echo canceller owns a sink too, and is there to keep its sound out.
        if (const std::string owner = owner_of(source);
            owner.starts_with("group ") && owner.find("echo") == std::string::npos)
            link(owner, node);
    }

    void add(const pa_sink_input_info& stream) { link(owner_of(stream), sinks_[stream.sink]); }
    void add(const pa_source_output_info& stream) { link(sources_[stream.source], owner_of(stream)); }

    void add(const pa_module_info& module) {
        std::map<std::string, std::string> arguments;
        std::istringstream words(module.argument != nullptr ? module.argument : "");
        for (std::string key; std::getline(words >> std::ws, key, '=');)
            words >> arguments[key];
        if (!std::string_view(module.name).starts_with("module-remap-") || arguments["remix"] != "no")
            return;
        Remap remap{arguments["master"], {}};
        std::istringstream channels(arguments["master_channel_map"]);
        for (std::string name; std::getline(channels, name, ',');)
            remap.channels.insert(name);
        if (!remap.channels.empty())
            remaps_[arguments["sink_name"] + arguments["source_name"]] = remap;
    }

    std::map<std::string, Remap> remaps_; // by the device's name
    std::map<std::uint32_t, std::string> sinks_;
    std::map<std::uint32_t, std::string> sources_;
    std::multimap<std::string, std::string> edges_;
};

} // namespace

const PulseRouting& PulseRouting::loaded() {
    static const PulseRouting routing;
    return routing;
}

std::string pulse_property(const pa_proplist* list, const char* key) {
    const char* value = PulseRouting::loaded().pa_proplist_gets(list, key);
    return value != nullptr ? value : "";
}

std::string sink_for_new_stream(PulseConnection& server) {
    const Pulse& pulse = Pulse::loaded();
    const pa_sample_spec format{PA_SAMPLE_FLOAT32NE, 48000, 2};
    const std::unique_ptr<pa_stream, decltype(Pulse::pa_stream_unref)> stream(
        pulse.pa_stream_new(server.context(), playback_stream_name, &format, nullptr), pulse.pa_stream_unref);
    // With the sink's own rate, so that the server does not change that for it.
    constexpr auto flags = static_cast<pa_stream_flags_t>(PA_STREAM_START_CORKED | PA_STREAM_FIX_RATE);
    if (!stream ||
        pulse.pa_stream_connect_playback(stream.get(), nullptr, nullptr, flags, nullptr, nullptr) < 0)
        return "";
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(1);
    server.listen_until([&] {
        return pulse.pa_stream_get_state(stream.get()) != PA_STREAM_CREATING ||
               std::chrono::steady_clock::now() > deadline;
    });
    const char* name = pulse.pa_stream_get_device_name(stream.get());
    std::string sink = name != nullptr ? name : "";
    PulseRouting::loaded().pa_stream_disconnect(stream.get());
    return sink;
}

bool feeds_back(const Device& sink, const Device& source) {
    if (sink.kind != HostKind::desktop || source.kind != HostKind::desktop)
        return false;
    PulseConnection server;
    return RoutingGraph(server).reaches(sink.id, source.id);
}

} // namespace acousma
