#include "app/cli/commands.hpp"

#include "app/cli/terminal.hpp"
#include "app/engine/output.hpp"
#include "app/engine/remote_control.hpp"
#include "app/scene/opening.hpp"
#include "audio/core/error.hpp"

#include <fmt/core.h>

namespace acousma {
namespace {

using namespace std::chrono_literals;

/// Throws `Error` unless the device is running.
Output::State running_state(const Output& output) {
    Output::State state = output.state();
    for (; state.condition == Output::Condition::connecting; state = output.state())
        std::this_thread::sleep_for(5ms);
    if (state.condition != Output::Condition::running)
        throw Error(state.problem);
    if (const auto failure = state.player->take_failure())
        throw Error(*failure);
    return state;
}

Programme programme_from(const PlayOptions& options) {
    Programme programme;
    programme.playback = playback_from(options.playback);
    if (options.input.empty())
        return programme;
    const Opened opened = open_file(options.input, terminal_progress("Opening"));
    std::ranges::for_each(opened.notices, tell);
    if (opened.scene.sources.empty())
        throw Error(options.input, "the scene has no sources");
    programme.scene = opened.scene;
    if (options.loop)
        programme.loop = Loop{{}, opened.scene.duration()};
    return programme;
}

} // namespace

void run_play(const PlayOptions& options) {
    Programme programme = programme_from(options);
    const auto remote = options.osc ? std::make_unique<RemoteControl>(*options.osc) : nullptr;
    Output output;
    output.connect({options.device, programme.playback.channels(), options.live_device});
    Output::State state = running_state(output);
    const std::shared_ptr<Player> player = state.player;
    tell(fmt::format("playing on \"{}\" at {} Hz; Ctrl-C stops", state.device, player->rate()));
    if (player->live() != nullptr)
        tell(fmt::format("the input is heard {:.0f} ms late",
                         1000 * (player->live()->latency() + state.latency).value));

    player->play(true);
    for (; !player->finished() && !interrupted(); state = running_state(output)) {
        if (player->live() != nullptr)
            player->live()->follow(programme.scene);
        if (remote)
            remote->poll(programme.scene);
        player->set(programme);
        std::this_thread::sleep_for(3ms);
    }
    if (player->finished()) // what is still in the delays and the device
        std::this_thread::sleep_for(programme.scene.doppler ? 1s : 200ms);
    fmt::print("stopped at {:.1f} s, at {:.1f}% load; dropouts: {} in the device, {} of our making\n",
               player->position().value, 100 * player->load(), state.dropouts, player->lapses());
}

void run_devices() {
    const AudioSystem system;
    if (system.devices().empty())
        tell("no audio device was found");
    for (const Device& device : system.devices())
        fmt::print("{}\t{}\t{} out\t{} in\t{} Hz{}\n", device.name, device.host, device.outputs,
                   device.inputs, device.rate, device.default_output ? "\tdefault" : "");
}

} // namespace acousma
