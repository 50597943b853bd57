#include "app/cli/calibrate.hpp"

#include "analysis/calibration/simulated_hall.hpp"
#include "app/cli/calibrate_printing.hpp"
#include "app/cli/outputs.hpp"
#include "app/cli/terminal.hpp"
#include "app/formats/calibration_file.hpp"
#include "app/formats/calibration_report.hpp"
#include "app/formats/layout_file.hpp"
#include "app/formats/layout_formats.hpp"
#include "app/formats/microphone_file.hpp"
#include "app/formats/response_files.hpp"
#include "app/formats/target_file.hpp"
#include "app/scene/outputs.hpp"
#include "audio/core/error.hpp"
#include "audio/files/sound_writer.hpp"

#include <fmt/format.h>

#include <iostream>
#include <thread>

#include <unistd.h>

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
    room.equalise = room.equalise || options.room.equalise || !options.target.empty() || options.seats > 1 ||
                    !options.files.seats.empty();
    if (!options.target.empty())
        session.target = target_named(options.target);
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
    std::vector<std::filesystem::path> inputs{options.files.probe,
                                              options.files.ahead,
                                              options.files.turned,
                                              options.session,
                                              options.microphone_file,
                                              options.target,
                                              options.room.into ? "" : options.layout};
    inputs.insert(inputs.end(), options.files.seats.begin(), options.files.seats.end());
    return inputs;
}

/// Empty if `layout` is.
std::filesystem::path file_beside(const std::filesystem::path& layout, const char* ending) {
    return layout.empty() ? layout : layout.parent_path() / (layout.stem().string() + ending);
}

/// Where the session is saved. It is not, if that is the one being analysed.
std::filesystem::path session_file_of(const CalibrateOptions& options) {
    const std::filesystem::path file = file_beside(options.output, "-session.json");
    std::error_code ignored;
    return std::filesystem::equivalent(file, options.session, ignored) ? "" : file;
}

bool is_simulated_layout(const std::filesystem::path& file) {
    try {
        return load_layout(file).name == simulated_layout_name;
    } catch (const Error&) {
        return false;
    }
}

void keep_simulation_apart(const CalibrateOptions& options) {
    const auto guard = [&](const std::filesystem::path& file,
                           bool (*is_simulated)(const std::filesystem::path&)) {
        if (std::error_code ignored;
            !options.force && std::filesystem::exists(file, ignored) && !is_simulated(file))
            throw Error(file, "a simulation would replace this, which is not simulated; choose another name, "
                              "or add --force");
    };
    guard(options.output, is_simulated_layout);
    guard(session_file_of(options), is_simulated_calibration);
}

void expect_results(const OutputSet& outputs, const CalibrateOptions& options) {
    outputs.expect({options.output, session_file_of(options), options.report});
    for (const std::filesystem::path& file : {options.output, session_file_of(options)})
        if (!file.empty())
            refuse_same_output(file, options.report);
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

void write_and_report(const CalibrationSession& session, const CalibrationResult& result,
                      const CalibrateOptions& options, OutputSet& outputs) {
    const std::filesystem::path session_file = session_file_of(options);
    const Layout layout = proposed_layout(session, result.room());
    if (!session_file.empty())
        save_calibration(session, &result, session_file);
    if (!options.responses.empty())
        export_responses(result.room(), options.responses);
    if (!options.report.empty())
        save_calibration_report(session, result, options.report);
    if (!options.output.empty())
        write_text_file(options.output, own_layout_json(layout, true).str());
    outputs.commit();
    if (!session_file.empty())
        tell("the session is saved as " + session_file.string());
    print_result(result);
}

void count_down(const std::string& label, int seconds) {
    const int steps = 50 * seconds;
    const Progress progress = terminal_progress(label);
    for (int step = 0; step < steps; ++step) {
        progress.report(static_cast<double>(step) / steps);
        std::this_thread::sleep_for(std::chrono::milliseconds(20));
    }
}

/// Gives the user time to move. Without a terminal nobody can say when.
void wait_for_the_move(const std::string& where) {
    if (isatty(STDIN_FILENO) == 0) {
        tell(fmt::format("move {}; the next take starts in 15 seconds", where));
        return count_down("Move now", 15);
    }
    tell(fmt::format("move {}, and press Enter; the next take starts 3 seconds later", where));
    std::string line;
    std::getline(std::cin, line);
    count_down("Keep quiet", 3);
}

void announce_take(const Wiring& wiring, std::size_t speakers) {
    tell(fmt::format("{} for {:.0f} s; Ctrl-C stops",
                     wiring.microphone ? "keep quiet" : "face ahead and keep still",
                     ProbeSchedule{{speakers}}.length().value));
}

/// The takes of `calibrate run`, one after another.
class CalibrationRun {
public:
    explicit CalibrationRun(const CalibrateOptions& options)
        : options_(&options), request_{options.wiring, options.outputs, options.excitation} {
        apply_options(options, session);
        if (options.simulate)
            choose_simulated_hall();
        if (request_.channels.empty())
            request_.channels = outputs_of(session.options.layout.value());
    }

    CalibrationSession session;

    void take_first_seat() {
        if (!session.simulated)
            announce_take(request_.wiring, request_.channels.size());
        take(false, 0);
        if (options_->turn && !session.simulated) {
            tell("turn your head 90 degrees to the left; the second take starts in 6 seconds");
            count_down("Turn now", 6);
        }
        if (options_->turn)
            take(true, 0);
    }

    void take_other_seats() {
        for (std::size_t seat = 1; seat < options_->seats; ++seat) {
            if (!session.simulated)
                wait_for_the_move(fmt::format("to seat {} of {}", seat + 1, options_->seats));
            take(false, seat);
        }
    }

    void verify(CalibrationResult& result) {
        if (!session.simulated && (options_->turn || options_->seats > 1))
            wait_for_the_move("back to where the first take was made");
        const Layout layout = proposed_layout(session, result.room());
        if (!session.simulated)
            announce_take(request_.wiring, layout.mains().size());
        session = with_verifying_take(session, request_.wiring, layout, terminal_progress("Verifying"));
        add_verification(result, session);
    }

private:
    void take(bool turned, std::size_t seat) {
        request_.turned = turned;
        request_.seat = seat;
        session =
            with_take(session, request_, terminal_progress(session.simulated ? "Simulating" : "Measuring"));
    }

    /// Given no loudspeakers, it measures into the example's layout, by one microphone unless a head is to
    /// turn.
    void choose_simulated_hall() {
        if (!session.options.layout && request_.channels.empty()) {
            session.set_layout(SimulatedHall::example(), !options_->turn);
            request_.wiring.microphone = options_->turn ? std::nullopt : std::optional<std::size_t>(1);
        }
        session.simulated =
            session.options.layout ? *session.options.layout : SimulatedHall::ring_on(request_.channels);
    }

    const CalibrateOptions* options_;
    TakeRequest request_;
};

/// The simulated hall that a layout came from, and the way it was heard.
CalibrationSession simulation_behind(const std::filesystem::path& layout, Wiring& wiring) {
    const std::filesystem::path file = file_beside(layout, "-session.json");
    if (!is_simulated_calibration(file))
        throw Error(
            layout,
            "there is no simulated hall to verify this in: make both by \"calibrate run --simulate\"");
    CalibrationSession session = load_calibration(file);
    wiring.microphone =
        session.takes->front().microphones == 1 ? std::optional<std::size_t>(1) : std::nullopt;
    return session;
}

} // namespace

void run_calibration(const CalibrateOptions& options) {
    OutputSet files(inputs_of(options));
    if (options.simulate)
        keep_simulation_apart(options);
    expect_results(files, options);
    const std::filesystem::path failed = options.simulate ? "" : file_beside(options.output, "-failed.json");
    files.expect({failed});
    CalibrationRun run(options);
    std::optional<CalibrationResult> result;
    const auto analyse = [&] {
        result.reset();
        check_room(result.emplace(result_of(run.session)).room(), options);
    };
    try {
        run.take_first_seat();
        analyse(); // before the user walks to eight more seats
        run.take_other_seats();
        if (options.seats > 1)
            analyse();
        if (options.verify || options.simulate)
            run.verify(*result);
    } catch (const Error&) { // the takes may show what went wrong, and must not replace a good session
        if (result)
            print_warnings(verdict_on(*result));
        if (failed.empty() || !run.session.takes)
            throw;
        save_calibration(run.session, result ? &*result : nullptr, failed);
        files.commit();
        tell("the takes are kept in " + failed.string());
        throw;
    }
    write_and_report(run.session, *result, options, files);
}

void run_calibration_signal(const CalibrateOptions& options) {
    expect_sound(options.output, options.through.empty() ? options.layout : options.through);
    const ProbeRequest probe =
        options.through.empty()
            ? ProbeRequest{outputs_to_measure(options), options.excitation}
            : ProbeRequest{.channels = {}, .through = loudspeaker_layout(options.through)};
    const Buffer signal = probe.player(options.rate, options.wiring.level).whole();
    write_sound(options.output, signal, options.rate);
    fmt::print("{}: {} channels, {:.1f} s\n", options.output.string(), signal.channels(),
               duration_of(static_cast<Frames>(signal.frames()), options.rate).value);
}

void run_calibration_analysis(const CalibrateOptions& options) {
    const TakeFiles& files = options.files;
    OutputSet outputs(inputs_of(options));
    expect_results(outputs, options);
    CalibrationSession session =
        options.session.empty() ? session_from_files(files) : load_calibration(options.session);
    if (session.simulated)
        keep_simulation_apart(options);
    apply_options(options, session);
    std::optional<CalibrationResult> result;
    try {
        check_room(result.emplace(result_of(session)).room(), options);
    } catch (const Error& error) {
        if (result)
            print_warnings(verdict_on(*result));
        throw Error(options.session.empty() ? files.ahead : options.session, error.what());
    }
    write_and_report(session, *result, options, outputs);
}

void run_verification(const CalibrateOptions& options) {
    const Layout layout = loudspeaker_layout(options.through);
    Wiring wiring = options.wiring;
    CalibrationSession session =
        options.simulate ? simulation_behind(options.through, wiring) : CalibrationSession();
    apply_options(options, session);
    if (options.files.probe.empty()) {
        if (!options.simulate)
            announce_take(wiring, layout.mains().size());
        session = with_verifying_take(session, wiring, layout, terminal_progress("Verifying"));
    } else {
        TakeFiles files = options.files;
        files.microphone = wiring.microphone;
        session.verifying = std::make_shared<const VerifyingTake>(verifying_take_from_files(files, layout));
    }
    print_verification(verify(session.verifying->take, session.options, session.target), options.simulate);
}

} // namespace acousma
