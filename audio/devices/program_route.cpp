#include "audio/devices/program_route.hpp"

#include "audio/devices/pulse_routing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <csignal>

#include <unistd.h>

namespace acousma {
namespace {

constexpr std::string_view route_prefix = "acousma_route_"; // and the number of the process

struct ServerSink {
    std::uint32_t index;
    std::string name;
    std::uint32_t module;
    std::uint32_t rate;
};

struct ProgramStream {
    std::uint32_t index;
    std::uint32_t sink;
    PlayingProgram program;
};

std::vector<ServerSink> sinks_on(PulseConnection& server) {
    std::vector<ServerSink> sinks;
    const auto take = [](pa_context*, const pa_sink_info* info, int, void* into) {
        if (info != nullptr)
            static_cast<std::vector<ServerSink>*>(into)->push_back(
                {info->index, info->name, info->owner_module, info->sample_spec.rate});
    };
    server.finish(Pulse::loaded().pa_context_get_sink_info_list(server.context(), take, &sinks));
    return sinks;
}

/// Less our own, and those of filters, which belong to no program.
std::vector<ProgramStream> streams_on(PulseConnection& server) {
    std::vector<ProgramStream> streams;
    const auto take = [](pa_context*, const pa_sink_input_info* info, int, void* into) {
        const std::string name =
            info != nullptr ? pulse_property(info->proplist, PA_PROP_APPLICATION_NAME) : "";
        if (!name.empty() && name != "Acousma" && info->client != PA_INVALID_INDEX &&
            pulse_property(info->proplist, "node.link-group").empty())
            static_cast<std::vector<ProgramStream>*>(into)->push_back(
                {info->index, info->sink, {name, pulse_property(info->proplist, PA_PROP_MEDIA_NAME)}});
    };
    server.finish(
        PulseRouting::loaded().pa_context_get_sink_input_info_list(server.context(), take, &streams));
    return streams;
}

void move_stream(PulseConnection& server, std::uint32_t stream, const std::string& sink) {
    server.finish(PulseRouting::loaded().pa_context_move_sink_input_by_name(server.context(), stream,
                                                                            sink.c_str(), nullptr, nullptr));
}

void unload_module(PulseConnection& server, std::uint32_t module) {
    server.finish(
        PulseRouting::loaded().pa_context_unload_module(server.context(), module, nullptr, nullptr));
}

} // namespace

std::vector<PlayingProgram> playing_programs() {
    std::vector<PlayingProgram> programs;
    try {
        PulseConnection server;
        for (const ProgramStream& stream : streams_on(server))
            if (std::ranges::count(programs, stream.program.name, &PlayingProgram::name) == 0)
                programs.push_back(stream.program);
    } catch (const Error&) {
        programs.clear();
    }
    return programs;
}

ProgramRoute::ProgramRoute(std::string program)
    : program_(std::move(program)), sink_(fmt::format("{}{}", route_prefix, getpid())),
      server_(std::make_unique<PulseConnection>()) {
    const std::vector<ProgramStream> streams = streams_on(*server_);
    const std::vector<ServerSink> sinks = sinks_on(*server_);
    const auto stream =
        std::ranges::find(streams, program_, [](const ProgramStream& any) { return any.program.name; });
    const auto home =
        stream == streams.end() ? sinks.end() : std::ranges::find(sinks, stream->sink, &ServerSink::index);
    if (home == sinks.end())
        throw Error(program_ + " is no longer playing");
    home_ = home->name;
    // A sink that rewinds leaves gaps in its monitor. With the lowest priority it never becomes the default.
    const std::string arguments =
        fmt::format("sink_name={} rate={} channels=2 format=float32le norewinds=1 "
                    "sink_properties='device.description=\"Through Acousma\" priority.session=0'",
                    sink_, home->rate);
    const auto keep = [](pa_context*, std::uint32_t index, void* into) {
        *static_cast<std::uint32_t*>(into) = index;
    };
    server_->finish(PulseRouting::loaded().pa_context_load_module(server_->context(), "module-null-sink",
                                                                  arguments.c_str(), keep, &module_));
    if (module_ == PA_INVALID_INDEX)
        throw Error("the sound server makes no sink for " + program_ + ": " + server_->failure());
}

ProgramRoute::~ProgramRoute() {
    try {
        for (const ProgramStream& stream : streams_on(*server_))
            if (stream.program.name == program_)
                move_stream(*server_, stream.index,
                            from_.contains(stream.index) ? from_[stream.index] : home_);
        unload_module(*server_, module_);
    } catch (const std::exception&) { // the server has gone, and the sink with it
    }
}

void ProgramRoute::follow() {
    const std::vector<ServerSink> sinks = sinks_on(*server_);
    for (const ProgramStream& stream : streams_on(*server_)) {
        const auto sink = std::ranges::find(sinks, stream.sink, &ServerSink::index);
        if (stream.program.name != program_ || sink == sinks.end() || sink->name == sink_)
            continue;
        // PipeWire 0.3 may take a request for the sink that it believes a stream to be on as no change.
        if (!from_.emplace(stream.index, sink->name).second)
            move_stream(*server_, stream.index, sink->name);
        move_stream(*server_, stream.index, sink_);
    }
}

void release_abandoned_routes() {
    try {
        PulseConnection server;
        for (const ServerSink& sink : sinks_on(server))
            if (sink.name.starts_with(route_prefix) &&
                kill(static_cast<pid_t>(std::strtol(&sink.name[route_prefix.size()], nullptr, 10)), 0) != 0 &&
                errno == ESRCH)
                unload_module(server, sink.module);
    } catch (const Error&) { // no server, so no sink
    }
}

} // namespace acousma
