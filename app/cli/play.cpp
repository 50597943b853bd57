#include "app/cli/commands.hpp"

#include "app/cli/terminal.hpp"
#include "app/engine/output.hpp"
#include "app/engine/remote_control.hpp"
#include "app/tasks/jobs.hpp"
#include "app/tasks/opening.hpp"
#include "audio/core/error.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

using namespace std::chrono_literals;

/// Throws `Error` unless the device is running.
Output::State running_state(const Output& output) {
    Output::State state = output.state();
    for (; state.condition == Output::Condition::connecting; state = output.state())
        std::this_thread::sleep_for(5ms);
    if (state.condition != Output::Condition::running)
        throw Error(state.problem + (state.does_not_fit ? "; --preview plays the layout on headphones" : ""));
    if (const auto failure = state.player->take_failure())
        throw Error(*failure);
    return state;
}

Opened opened_for(const PlayOptions& options, const SongBackEnds& back_ends) {
    if (options.input.empty())
        return {};
    Opened opened =
        open_file(options.input, back_ends, terminal_progress("Opening"), {.track = options.track});
    std::ranges::for_each(opened.notices, tell);
    if (opened.scene.sources.empty())
        throw Error(options.input, "the scene has no sources");
    return opened;
}

/// Separates a song's parts while they play.
Job work_ahead(const std::optional<Draft>& draft, Jobs& jobs) {
    if (!draft || !draft->parts)
        return {};
    return jobs.start("", [parts = *draft->parts](const Progress& progress) {
        parts.finish(progress);
        return nullptr;
    });
}

} // namespace

void run_play(const PlayOptions& options) {
    Programme programme;
    const std::optional<Playback> chosen = chosen_playback(options.playback);
    const SongBackEnds back_ends = back_ends_for(options.model, terminal_progress("Loading the model"));
    if (options.live_device && back_ends.all_are_songs)
        throw Error(
            "HT Demucs needs 7.8 s of sound at a time, so it cannot take a live input; --method stream can");
    const Opened opened = opened_for(options, back_ends);
    programme.playback = chosen ? *chosen : playback_from(options.playback, opened.hall.layout);
    Scene scene = opened.scene;
    scene.room = room_from(options.playback, scene.room);
    if (options.loop && !options.input.empty())
        programme.loop = TimeRange{{}, scene.duration()};
    Jobs jobs([](const std::string& failure) { throw Error(failure); });
    const Job ahead = work_ahead(opened.draft, jobs);
    const auto remote = options.osc ? std::make_unique<RemoteControl>(*options.osc) : nullptr;
    Output output;
    output.connect({.device = options.device,
                    .channels = programme.playback.channels(),
                    .input = options.live_device,
                    .roles = programme.playback.channel_roles(),
                    .latency = options.latency,
                    .live_parts = options.stream ? back_ends.network : nullptr});
    Output::State state = running_state(output);
    std::shared_ptr<Player> player;
    const auto take_player = [&] { // the first, or one for another sink
        if (player)
            state.player->seek(player->position());
        player = state.player;
        player->play(true);
        tell(fmt::format("playing on \"{}\" at {} Hz, with a latency of {:.0f} ms; Ctrl-C stops",
                         state.device, player->rate(), 1000 * state.latency.value));
    };
    take_player();
    if (player->live() != nullptr)
        tell(fmt::format("the input is heard {:.0f} ms late", 1000 * state.delay().value));

    for (; !player->finished() && !interrupted(); state = running_state(output)) {
        if (state.player != player)
            take_player();
        if (player->live() != nullptr)
            player->live()->follow(scene);
        if (remote)
            remote->poll(scene);
        if (opened.draft && opened.draft->parts)
            opened.draft->parts->work_from(player->position());
        jobs.poll();
        if (scene != *programme.scene)
            programme.scene = scene;
        player->set(programme);
        std::this_thread::sleep_for(3ms);
    }
    // What is still in the delays, the room and the device.
    const auto rung_out = std::chrono::steady_clock::now() + (scene.doppler ? 1s : 200ms) +
                          (scene.room.ringing() + state.latency).value * 1s;
    while (!interrupted() && std::chrono::steady_clock::now() < rung_out)
        std::this_thread::sleep_for(10ms);
    if (state.grown)
        tell(fmt::format("after dropouts the latency grew to {:.0f} ms; --latency sets it from the start",
                         1000 * state.latency.value));
    fmt::print("stopped at {:.1f} s, at {:.1f}% load; dropouts: {} in the device, {} of our making\n",
               scene.time_map().heard(player->position()).value, 100 * player->load(), state.dropouts,
               player->lapses());
}

void run_devices() {
    const AudioSystem system;
    if (system.devices().empty())
        tell("no audio device was found");
    for (const Device& device : system.devices())
        fmt::print("{}\t{}\t{} out\t{} in\t{} Hz{}{}\n", device.name, device.host, device.outputs,
                   device.inputs, device.rate, device.default_output ? "\tdefault" : "",
                   device.id.empty() ? "" : "\t" + device.id);
}

} // namespace acousma
