#include "app/cli/calibrate.hpp"

#include "app/cli/terminal.hpp"
#include "app/formats/calibration_file.hpp"
#include "app/formats/layout_file.hpp"
#include "audio/core/error.hpp"
#include "audio/files/open_sound.hpp"
#include "audio/files/sound_writer.hpp"

#include <fmt/format.h>

#include <thread>

namespace acousma {
namespace {

void check_ears(const Room& room, std::size_t left_channel) {
    const auto found = std::ranges::find(room.speakers, left_channel,
                                         [](const MeasuredSpeaker& m) { return m.heard.channel; });
    if (found == room.speakers.end() || std::abs(found->heard.arrival.sine) < 0.1)
        throw Error(
            fmt::format("loudspeaker {} is not to one side, so it cannot check the ears", left_channel));
    if (found->heard.arrival.sine < 0)
        throw Error(fmt::format(
            "the ears are swapped: loudspeaker {} was heard on the right; add --swap-ears", left_channel));
}

void write_and_report(const Room& room, const CalibrateOptions& options) {
    const Layout layout = room.layout();
    if (options.left_channel)
        check_ears(room, *options.left_channel);
    write_text_file(options.output, layout_text(layout));
    fmt::print("channel  azimuth  distance   gain dB  delay ms  polarity  confidence\n");
    for (const MeasuredSpeaker& measured : room.speakers) {
        const Speaker& s = measured.speaker;
        fmt::print("{:7}  {:7.1f}  {:6.2f} m  {:8.1f}  {:8.2f}  {:>8}  {:9.0f}%\n", s.channel,
                   s.position.azimuth.value, s.position.distance.value, s.gain.value, 1000 * s.delay.value,
                   s.inverted ? "reversed" : "normal", 100 * measured.confidence);
    }
    for (const std::string& remark : remarks_on(room))
        fmt::print("{}\n", remark);
}

void wait_for_the_turn() {
    constexpr int steps = 300;
    tell("turn your head 90 degrees to the left; the second take starts in 6 seconds");
    const Progress progress = terminal_progress("Turn now");
    for (int step = 0; step < steps; ++step) {
        progress.report(static_cast<double>(step) / steps);
        std::this_thread::sleep_for(std::chrono::milliseconds(20));
    }
}

CalibrationSession session_from_files(const CalibrateOptions& options) {
    const WholeSound signal = read_whole_sound(options.probe);
    const std::optional<Probe> probe = Probe::recognise(signal.samples, signal.rate);
    if (!probe || probe->speakers > most_speakers)
        throw Error(options.probe, "this is not a probe made by \"acousma calibrate signal\"");
    CalibrationSession session;
    for (const bool turned : {false, true})
        if (const std::filesystem::path& file = turned ? options.turned : options.recording; !file.empty()) {
            WholeSound sound = read_whole_sound(file);
            session.takes.push_back(
                {*probe, first_channels(probe->speakers), turned, sound.rate, std::move(sound.samples)});
        }
    return session;
}

} // namespace

void run_calibration(const CalibrateOptions& options) {
    { const PendingFile writable(options.output); } // find out now, not after the takes
    Wiring wiring = options.wiring;
    CalibrationSession session{{}, options.room, date_now(), "", ""};
    const auto take = [&](bool turned) {
        session.takes.push_back(record_take(wiring, first_channels(options.speakers), options.excitation,
                                            terminal_progress("Measuring")));
        session.takes.back().turned = turned;
    };
    tell(fmt::format("face ahead and keep still for {:.0f} s; Ctrl-C stops",
                     Probe::start_of(options.speakers + 1).value));
    take(false);
    if (options.turn) {
        wait_for_the_turn();
        take(true);
    }
    session.output_device = wiring.output_device;
    session.input_device = wiring.input_device;

    const auto session_file =
        options.output.parent_path() / (options.output.stem().string() + "-session.json");
    std::optional<Room> room;
    try {
        room = measure_room(session.takes, session.options);
    } catch (const Error&) { // the takes may show what went wrong
        save_calibration(session, nullptr, session_file);
        throw;
    }
    save_calibration(session, &*room, session_file);
    write_and_report(*room, options);
    tell("the session is saved as " + session_file.string());
}

void run_calibration_signal(const CalibrateOptions& options) {
    const Probe probe{options.speakers, options.rate, options.excitation};
    write_sound(options.output, probe.signal(options.wiring.level), probe.rate);
    fmt::print("{}: {} channels, {:.1f} s\n", options.output.string(), probe.speakers,
               Probe::start_of(probe.bursts()).value);
}

void run_calibration_analysis(const CalibrateOptions& options) {
    for (const auto& input : {options.probe, options.recording, options.turned, options.session})
        refuse_to_overwrite(input, options.output);
    const CalibrationSession session =
        options.session.empty() ? session_from_files(options) : load_calibration(options.session);
    RoomOptions room = options.room;
    room.swap_ears = room.swap_ears || session.options.swap_ears;
    if (!room.known_distance)
        room.known_distance = session.options.known_distance;
    if (room.behind.empty())
        room.behind = session.options.behind;
    std::optional<Room> measured;
    try {
        measured = measure_room(session.takes, room);
        measured->layout();
    } catch (const Error& error) {
        throw Error(options.session.empty() ? options.recording : options.session, error.what());
    }
    write_and_report(*measured, options);
}

} // namespace acousma
