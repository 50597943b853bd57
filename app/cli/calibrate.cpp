#include "app/cli/calibrate.hpp"

#include "app/cli/terminal.hpp"
#include "app/formats/calibration_file.hpp"
#include "app/formats/layout_file.hpp"
#include "app/tasks/calibrating.hpp"
#include "audio/core/error.hpp"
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

void write_and_report(const CalibrationSession& session, const Room& room, const CalibrateOptions& options) {
    const Layout layout = proposed_layout(session, room);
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

} // namespace

void run_calibration(const CalibrateOptions& options) {
    { const PendingFile writable(options.output); } // find out now, not after the takes
    CalibrationSession session{.options = options.room};
    const auto take = [&](bool turned) {
        session =
            with_take(session, {options.wiring, first_channels(options.speakers), options.excitation, turned},
                      terminal_progress("Measuring"));
    };
    tell(fmt::format("face ahead and keep still for {:.0f} s; Ctrl-C stops",
                     Probe::start_of(options.speakers + 1).value));
    take(false);
    if (options.turn) {
        wait_for_the_turn();
        take(true);
    }

    const auto session_file =
        options.output.parent_path() / (options.output.stem().string() + "-session.json");
    std::optional<Room> room;
    try {
        room = room_of(session);
    } catch (const Error&) { // the takes may show what went wrong
        save_calibration(session, nullptr, session_file);
        throw;
    }
    save_calibration(session, &*room, session_file);
    write_and_report(session, *room, options);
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
    CalibrationSession session = options.session.empty()
                                     ? session_from_files(options.probe, options.recording, options.turned)
                                     : load_calibration(options.session);
    RoomOptions& room = session.options;
    room.swap_ears = room.swap_ears || options.room.swap_ears;
    if (options.room.known_distance)
        room.known_distance = options.room.known_distance;
    if (!options.room.behind.empty())
        room.behind = options.room.behind;
    std::optional<Room> measured;
    try {
        measured = room_of(session);
        measured->layout();
    } catch (const Error& error) {
        throw Error(options.session.empty() ? options.recording : options.session, error.what());
    }
    write_and_report(session, *measured, options);
}

} // namespace acousma
