#include "app/cli/commands.hpp"

#include "app/cli/song_sequence.hpp"
#include "app/cli/terminal.hpp"
#include "app/engine/output.hpp"
#include "app/engine/remote_control.hpp"
#include "audio/core/error.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

using namespace std::chrono_literals;

/// A device that must keep running. It carries the playhead over to each new player.
class RunningOutput {
public:
    explicit RunningOutput(const Output::Request& request) {
        output_.connect(request);
        update();
    }

    const Output::State& state() const noexcept { return state_; }
    Player& player() const noexcept { return *state_.player; }

    /// Throws `Error` unless the device is running.
    void update() {
        const std::shared_ptr<Player> before = state_.player;
        for (state_ = output_.state(); state_.condition == Output::Condition::connecting;
             state_ = output_.state())
            std::this_thread::sleep_for(5ms);
        if (state_.condition != Output::Condition::running)
            throw Error(state_.problem +
                        (state_.does_not_fit ? "; --preview plays the layout on headphones" : ""));
        if (const auto failure = player().take_failure())
            throw Error(*failure);
        if (state_.player == before)
            return;
        if (before)
            player().seek(before->position());
        player().play(true);
        tell(fmt::format("playing on \"{}\" at {} Hz, with a latency of {:.0f} ms; Ctrl-C stops",
                         state_.device, player().rate(), 1000 * state_.latency.value));
    }

private:
    Output output_;
    Output::State state_;
};

void follow_input(const LiveInput& input, const ChosenSongs& songs, Scene& scene) {
    const Scene before = scene;
    input.follow(scene);
    if (!same_regions(scene, before))
        songs.mix_new_parts(scene, before);
}

/// Waits for what is still in the delays, the room and the device, and then reports.
void end_playing(const Scene& scene, const Output::State& state) {
    const auto rung_out = std::chrono::steady_clock::now() + (scene.doppler ? 1s : 200ms) +
                          (scene.room.ringing() + state.latency).value * 1s;
    while (!interrupted() && std::chrono::steady_clock::now() < rung_out)
        std::this_thread::sleep_for(10ms);
    if (state.grown)
        tell(fmt::format("after dropouts the latency grew to {:.0f} ms; --latency sets it from the start",
                         1000 * state.latency.value));
    const Player& player = *state.player;
    fmt::print("stopped at {:.1f} s, at {:.1f}% load; dropouts: {} in the device, {} of our making\n",
               scene.time_map().heard(player.position()).value, 100 * player.load(), state.dropouts,
               player.lapses());
}

} // namespace

void run_play(const PlayOptions& options) {
    const std::optional<Playback> chosen = chosen_playback(options.playback);
    const ChosenSongs songs(options.songs);
    const SongBackEnds back_ends = back_ends_for(options.songs.model, terminal_progress("Loading the model"));
    if (options.live_device && back_ends.all_are_songs)
        throw Error(
            "HT Demucs needs 7.8 s of sound at a time, so it cannot take a live input; --method stream can");
    Scene live;
    songs.mix_into(live);
    live.room = room_from(options.playback, live.room);
    const auto sequence =
        songs.files.empty() ? nullptr : std::make_unique<SongSequence>(options, songs, back_ends);
    Scene& scene = sequence ? sequence->scene : live;

    Programme programme{
        {}, chosen ? *chosen : playback_from(options.playback, sequence ? sequence->layout : std::nullopt)};
    if (options.loop && songs.files.size() == 1)
        programme.loop = TimeRange{{}, scene.duration()};
    const auto remote = options.osc ? std::make_unique<RemoteControl>(*options.osc) : nullptr;
    RunningOutput output({.device = options.device,
                          .channels = programme.playback.channels(),
                          .input = options.live_device,
                          .roles = programme.playback.channel_roles(),
                          .latency = options.latency,
                          .live_parts = options.stream ? back_ends.network : nullptr});
    if (output.player().live() != nullptr)
        tell(fmt::format(
            "the input is heard {:.0f} ms late",
            1000 * (output.state().delay() + (scene.pitch != 0 ? transposing_lag : Seconds())).value));

    for (; !(output.player().finished() && sequence && sequence->is_last() &&
             output.player().song() == programme.song) &&
           !interrupted();
         output.update()) {
        if (const LiveInput* input = output.player().live())
            follow_input(*input, songs, scene);
        if (remote)
            remote->poll(scene);
        if (sequence)
            sequence->update(output.player(), programme);
        else if (scene != *programme.scene)
            programme.scene = scene;
        output.player().set(programme);
        std::this_thread::sleep_for(3ms);
    }
    end_playing(scene, output.state());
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
