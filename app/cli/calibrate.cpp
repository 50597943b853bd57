#include "app/cli/calibrate.hpp"

#include "app/cli/outputs.hpp"
#include "app/cli/terminal.hpp"
#include "app/formats/calibration_file.hpp"
#include "app/formats/layout_file.hpp"
#include "app/formats/layout_formats.hpp"
#include "app/formats/microphone_file.hpp"
#include "app/formats/response_files.hpp"
#include "app/scene/outputs.hpp"
#include "app/scene/room_remarks.hpp"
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

Layout loudspeaker_layout(const std::string& name) {
    std::optional<Layout> layout = layout_named(name);
    if (!layout)
        throw Error("headphones have no loudspeakers to measure");
    return *std::move(layout);
}

std::vector<std::size_t> outputs_to_measure(const CalibrateOptions& options) {
    return options.outputs.empty() ? outputs_of(loudspeaker_layout(options.layout)) : options.outputs;
}

/// What the command line does not mention stays as the session has it.
void apply_options(const CalibrateOptions& options, CalibrationSession& session) {
    RoomOptions& room = session.options;
    room.swap_ears = room.swap_ears || options.room.swap_ears;
    room.equalise = room.equalise || options.room.equalise;
    room.own_ears = options.own_ears.value_or(room.own_ears || options.session.empty());
    if (options.room.known_distance)
        room.known_distance = options.room.known_distance;
    if (!options.room.behind.empty())
        room.behind = options.room.behind;
    if (!options.layout.empty())
        session.set_layout(loudspeaker_layout(options.layout), options.room.into);
    if (!options.microphone_file.empty())
        room.correction = load_microphone_correction(options.microphone_file);
}

std::vector<std::filesystem::path> inputs_of(const CalibrateOptions& options) {
    // `--into` keeps all but the corrections, so it may update a layout in place.
    return {options.files.probe, options.files.ahead,     options.files.turned,
            options.session,     options.microphone_file, options.room.into ? "" : options.layout};
}

void expect_results(const OutputSet& outputs, const CalibrateOptions& options) {
    outputs.expect({options.output});
    if (options.responses.empty())
        return;
    const PendingFolder made(options.responses);
    outputs.expect({options.responses / "output-01.wav"});
}

/// Throws `Error` if the room can give no layout.
void check_room(const Room& room, const CalibrateOptions& options) {
    if (!room.faults().empty())
        throw Error(room.faults());
    if (options.left_channel)
        check_ears(room, *options.left_channel);
}

void report_on(const Room& room) {
    fmt::print("channel  azimuth  distance   gain dB  delay ms  polarity  confidence   decay  bands\n");
    for (const MeasuredSpeaker& measured : room.speakers) {
        const Speaker& s = measured.speaker;
        const double gain_db = std::round(10 * s.gain.value) / 10 + 0.0; // never -0
        const auto decay = measured.heard.arrival.reverberation;
        fmt::print("{:7}  {:7.1f}  {:6.2f} m  {:8.1f}  {:8.2f}  {:>8}  {:9.0f}%  {:>6}  {:5}{}\n", s.channel,
                   s.position.azimuth.value, s.position.distance.value, gain_db, 1000 * s.delay.value,
                   s.inverted ? "reversed" : "normal", 100 * measured.confidence,
                   decay ? fmt::format("{:.2f} s", decay->value) : "-", s.equaliser.size(),
                   s.subwoofer ? "  subwoofer" : "");
    }
    for (const auto& sentences : {warnings_on(room), remarks_on(room)})
        for (const std::string& sentence : sentences)
            fmt::print("{}\n", sentence);
}

void write_and_report(const CalibrationSession& session, const Room& room, const CalibrateOptions& options,
                      OutputSet& outputs) {
    if (!options.responses.empty())
        export_responses(room, options.responses);
    write_text_file(options.output, own_layout_json(proposed_layout(session, room), true).str());
    outputs.commit();
    report_on(room);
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
    const auto beside = [&](const char* ending) {
        return options.output.parent_path() / (options.output.stem().string() + ending);
    };
    OutputSet files(inputs_of(options));
    expect_results(files, options);
    files.expect({beside("-session.json"), beside("-failed.json")});
    CalibrationSession session;
    apply_options(options, session);
    const std::vector<std::size_t> outputs = outputs_to_measure(options);
    const auto take = [&](bool turned) {
        session = with_take(session, {options.wiring, outputs, options.excitation, turned},
                            terminal_progress("Measuring"));
    };
    tell(fmt::format("{} for {:.0f} s; Ctrl-C stops",
                     options.wiring.microphone ? "keep quiet" : "face ahead and keep still",
                     Probe::start_of(outputs.size() + 1).value));
    take(false);
    if (options.turn) {
        wait_for_the_turn();
        take(true);
    }

    std::optional<Room> room;
    try {
        check_room(room.emplace(room_of(session)), options);
    } catch (const Error&) { // the takes may show what went wrong, and must not replace a good session
        save_calibration(session, room ? &*room : nullptr, beside("-failed.json"));
        files.commit();
        tell("the takes are kept in " + beside("-failed.json").string());
        throw;
    }
    save_calibration(session, &*room, beside("-session.json"));
    write_and_report(session, *room, options, files);
    tell("the session is saved as " + beside("-session.json").string());
}

void run_calibration_signal(const CalibrateOptions& options) {
    expect_sound(options.output, options.layout);
    const std::vector<std::size_t> outputs = outputs_to_measure(options);
    const Probe probe{outputs.size(), options.rate, options.excitation};
    write_sound(options.output, probe.signal(options.wiring.level, outputs), probe.rate);
    fmt::print("{}: {} channels, {:.1f} s\n", options.output.string(), std::ranges::max(outputs),
               Probe::start_of(probe.bursts()).value);
}

void run_calibration_analysis(const CalibrateOptions& options) {
    const TakeFiles& files = options.files;
    OutputSet outputs(inputs_of(options));
    expect_results(outputs, options);
    CalibrationSession session =
        options.session.empty() ? session_from_files(files) : load_calibration(options.session);
    apply_options(options, session);
    std::optional<Room> room;
    try {
        check_room(room.emplace(room_of(session)), options);
    } catch (const Error& error) {
        throw Error(options.session.empty() ? files.ahead : options.session, error.what());
    }
    write_and_report(session, *room, options, outputs);
}

} // namespace acousma
