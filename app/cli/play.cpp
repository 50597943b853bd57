#include "app/cli/commands.hpp"

#include "app/cli/recorded_performance.hpp"
#include "app/cli/song_sequence.hpp"
#include "app/cli/terminal.hpp"
#include "app/engine/live_control.hpp"
#include "app/engine/output.hpp"
#include "app/engine/speaker_walk.hpp"
#include "app/scene/channel_operations.hpp"
#include "app/scene/speaker_labels.hpp"
#include "audio/files/output_set.hpp"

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

Output::Request request_for(const PlayOptions& options, const Playback& playback) {
    return {.device = options.device,
            .channels = playback.channels(),
            .input = options.live_device,
            .roles = playback.channel_roles(),
            .latency = options.latency,
            .inputs = options.inputs};
}

void test_speakers(const PlayOptions& options, const Playback& playback) {
    if (!playback.layout)
        throw Error("--speaker-test needs loudspeakers; name them with --layout");
    const std::vector<Speaker>& speakers = playback.layout->speakers;
    RunningOutput output(request_for(options, playback));
    Programme programme{
        .scene = {}, .playback = playback, .hall_gain = amplitude(Decibels{options.master_db})};
    for (const SpeakerWalk walk; !interrupted(); output.update()) {
        const std::size_t steps = walk.steps();
        if (steps >= speakers.size() && !options.loop)
            break;
        const std::size_t index = steps % speakers.size();
        if (std::exchange(programme.identified, index) != index)
            tell("loudspeaker " + number_and_name(speakers[index]) +
                 (speakers[index].subwoofer ? ", a subwoofer" : ""));
        output.player().set(programme);
        std::this_thread::sleep_for(10ms);
    }
}

/// One run of `play`.
class Playing {
public:
    Playing(const PlayOptions& options, const std::optional<Playback>& chosen)
        : options_(&options), songs_(options.songs, chosen),
          back_ends_(back_ends_for(options.songs.model, terminal_progress("Loading the model"))) {
        refuse_what_cannot_be();
        songs_.mix_into(without_songs_);
        without_songs_.room = room_from(options.playback, without_songs_.room);
        if (!songs_.files.empty())
            sequence_ = std::make_unique<SongSequence>(options, songs_, back_ends_);
        if (options.inputs > 0)
            set_inputs(scene(), options.inputs);
        check_limits(scene());
        programme_.playback =
            chosen ? *chosen : playback_from(options.playback, sequence_ ? sequence_->layout : std::nullopt);
        programme_.hall_gain = amplitude(Decibels{options.master_db});
        programme_.follows_transport = options.follow_transport;
        if (options.loop && songs_.files.size() == 1 && scene().duration() > Seconds{0})
            programme_.loop = TimeRange{{}, scene().duration()};
        ChosenSongs::check_routing(scene(), programme_.playback, options.inputs);
        control_.listen(options.osc);
        control_.use_midi(options.midi.empty() ? "" : MidiInput::port_named(options.midi));
        context_ = {{},
                    rim_of(programme_.playback),
                    options.osc_distance_in_metres.value_or(window_settings().osc_distance_in_metres)};
        if (!options.record.empty()) {
            OutputSet(songs_.files).expect({options.record});
            recording_.emplace(options.record);
        }
    }

    void run() {
        Output::Request request = request_for(*options_, programme_.playback);
        request.live_parts = options_->stream ? back_ends_.network : nullptr;
        RunningOutput output(request);
        if (options_->follow_transport && !output.state().on_jack)
            throw Error("--follow-transport needs JACK; choose it with --device jack");
        if (output.player().live() != nullptr)
            tell(fmt::format(
                "the input is heard {:.0f} ms late",
                1000 * (output.state().delay() + (scene().pitch != 0 ? transposing_lag : Seconds())).value));
        if (recording_)
            allow_time_to_stop();
        try {
            for (; !is_over(output.player()) && !interrupted(); output.update()) {
                step(output.state().player);
                std::this_thread::sleep_for(3ms);
            }
        } catch (const Error&) { // a device that is lost must not take the performance with it
            keep_performance();
            throw;
        }
        end_playing(scene(), output.state());
        output.player().play(false);
        keep_performance();
    }

private:
    Scene& scene() { return sequence_ ? sequence_->scene : without_songs_; }

    void refuse_what_cannot_be() const {
        const bool separates_input = options_->live_device && options_->inputs == 0;
        if (separates_input && back_ends_.all_are_songs)
            throw Error("HT Demucs needs 7.8 s of sound at a time, so it cannot take a live input; --method "
                        "stream can");
        if (separates_input && (!options_->record.empty() || options_->follow_transport))
            throw Error("an input that is separated cannot be recorded, or follow a transport; --inputs "
                        "plays it as it is");
        if (songs_.files.size() > 1 &&
            (options_->inputs > 0 || !options_->record.empty() || options_->follow_transport))
            throw Error(
                "--inputs, --record and --follow-transport take one song or scene, and there are several");
    }

    bool is_over(const Player& player) const {
        return player.finished() && sequence_ && sequence_->is_last() && player.song() == programme_.song;
    }

    void step(const std::shared_ptr<Player>& player) {
        if (const LiveInput* input = player->live())
            follow_input(*input, songs_, scene());
        if (recording_)
            recording_->update(scene(), player);
        context_.playhead = player->position();
        control_.apply(scene(), context_);
        if (const MidiInput* midi = control_.midi();
            midi != nullptr && std::exchange(has_midi_, midi->connected()) != midi->connected())
            warn("the MIDI port \"" + midi->port() + (has_midi_ ? "\" is back" : "\" has gone"));
        if (sequence_)
            sequence_->update(*player, programme_);
        else if (scene() != *programme_.scene)
            programme_.scene = scene();
        player->set(programme_);
        if (recording_)
            recording_->update(scene(), player);
    }

    void keep_performance() {
        if (recording_)
            recording_->save(scene(), programme_.playback.layout);
    }

    const PlayOptions* options_;
    ChosenSongs songs_;
    SongBackEnds back_ends_;
    Scene without_songs_;
    std::unique_ptr<SongSequence> sequence_;
    Programme programme_;
    LiveControl control_;
    OscContext context_;
    bool has_midi_ = true;
    std::optional<RecordedPerformance> recording_;
};

} // namespace

void run_play(const PlayOptions& options) {
    const std::optional<Playback> chosen = chosen_playback(options.playback);
    if (options.speaker_test)
        test_speakers(options, chosen.value_or(Playback()));
    else
        Playing(options, chosen).run();
}

void run_devices(const DevicesOptions& options) {
    if (options.midi) {
        const std::vector<std::string> ports = MidiInput::ports();
        if (ports.empty())
            tell("no MIDI port was found");
        for (const std::string& port : ports)
            fmt::print("{}\n", printable(port));
        return;
    }
    const AudioSystem system;
    if (system.devices().empty())
        tell("no audio device was found");
    for (const Device& device : system.devices())
        fmt::print("{}\t{}\t{} out\t{} in\t{} Hz{}{}\n", device.name, device.host, device.outputs,
                   device.inputs, device.rate, device.default_output ? "\tdefault" : "",
                   device.id.empty() ? "" : "\t" + device.id);
}

} // namespace acousma
