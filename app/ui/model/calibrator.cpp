#include "app/ui/model/calibrator.hpp"

#include "analysis/calibration/simulated_hall.hpp"
#include "app/formats/calibration_file.hpp"
#include "app/formats/calibration_report.hpp"
#include "app/formats/microphone_file.hpp"
#include "app/formats/response_files.hpp"
#include "app/formats/target_file.hpp"
#include "app/scene/outputs.hpp"
#include "audio/core/error.hpp"
#include "audio/core/samples.hpp"

#include <fmt/format.h>

#include <utility>

namespace acousma {
namespace {

/// Time to let go of the mouse and take up the pose.
constexpr Seconds time_to_settle{3};

std::string level_verdict_on(const SeatTake& take, bool one_will_do) {
    constexpr Decibels ample{45};
    const Decibels loudest =
        decibels(std::max(peak(take.recording[0]), peak(take.recording[take.microphones - 1])));
    try {
        const ExaminedTake examined = examine_take(take, take.version, {.one_will_do = one_will_do});
        const auto doubt = std::ranges::find(examined.notes, ChainNote::Kind::doubt, &ChainNote::kind);
        if (doubt != examined.notes.end())
            return doubt->text;
        const Arrival& arrival = examined.speakers.front().arrival;
        const Decibels clarity = std::max(arrival.clarity[0], arrival.clarity[1]);
        const char* advice = loudest > Decibels{-6} ? "Lower the level a little."
                             : clarity < ample      ? "Raise the level."
                                                    : "That is good.";
        return fmt::format("The input peaks at {:.0f} dB, {:.0f} dB clear of the noise. {}", loudest.value,
                           clarity.value, advice);
    } catch (const Error& error) {
        return fmt::format("Not yet: {}.", error.what());
    }
}

/// Whether two sessions have one result.
bool analysed_alike(const CalibrationSession& a, const CalibrationSession& b) {
    return a.takes == b.takes && a.options == b.options && a.target == b.target && a.verifying == b.verifying;
}

} // namespace

void Calibrator::keep(const CalibrationSession& session) {
    set_simulation(session.simulated ? std::optional(session) : std::nullopt);
    if (!simulation_)
        document().apply(use_calibration, session);
}

void Calibrator::set_simulation(std::optional<CalibrationSession> session) {
    if (session && !simulation_) {
        const bool by_ears = session->takes && session->takes->front().microphones == 2;
        real_microphone_ =
            std::exchange(wiring.microphone, by_ears ? std::nullopt : std::optional<std::size_t>(1));
    } else if (!session && simulation_) {
        wiring.microphone = real_microphone_;
    }
    simulation_ = std::move(session);
}

bool Calibrator::up_to_date() const {
    return analysed_alike(simulation_ ? *simulation_ : hall().calibration, analysed_);
}

void Calibrator::set_options(const RoomOptions& options) {
    if (simulation_)
        simulation_->options = options;
    else
        document().apply(set_calibration_options, options);
}

void Calibrator::set_target(const std::string& name) {
    messages_->attempt([&] {
        CalibrationSession changed = session();
        changed.target = target_named(name);
        changed.options.equalise = true;
        keep(changed);
    });
}

void Calibrator::move(std::size_t channel, const Position& position) {
    if (simulation_)
        simulation_->moved[channel] = position;
    else
        messages_->attempt([&] { document().apply(correct_measured_position, channel, position); });
}

std::optional<Layout> Calibrator::proposal() {
    try {
        return result_ && result_->room().faults().empty()
                   ? std::optional(proposed_layout(session(), result_->room()))
                   : std::nullopt;
    } catch (const Error&) { // a correction is out of any layout's range
        return std::nullopt;
    }
}

std::optional<Layout> Calibrator::corrected_layout() {
    const std::optional<Layout> measured = proposal();
    return !measured || result_->room().plan ? measured : calibrated(*measured, layout());
}

std::vector<std::size_t> Calibrator::outputs() {
    return layout() && (of_layout || simulation_) ? outputs_of(*layout()) : parse_outputs(typed_outputs);
}

CalibrationSession Calibrator::fresh_session() {
    const std::optional<Layout>& layout = this->layout();
    const bool into = wiring.microphone || (layout && keep_angles) || simulation_;
    if (into && !layout)
        throw Error("one microphone cannot tell directions, so choose or import the hall's layout first");
    CalibrationSession fresh = session();
    if (layout && (into || of_layout)) {
        if (const auto fault = layout->fault())
            throw Error("the layout is not ready: " + *fault);
        fresh.set_layout(layout, into);
    } else { // typed outputs may be any loudspeakers, but the crossover will be kept
        fresh.set_layout(Layout{"", {}, layout.value_or(Layout()).crossover_hz}, false);
    }
    const std::vector<std::size_t> wanted = outputs();
    if (const auto& known = fresh.options.known_distance;
        known && std::ranges::count(wanted, known->channel) == 0)
        fresh.options.known_distance.reset();
    fresh.options.own_ears = true;
    return fresh;
}

std::string Calibrator::obstacle() {
    try {
        fresh_session();
        return master.muted && !simulation_ ? "the hall is muted" : "";
    } catch (const Error& error) {
        return error.what();
    }
}

void Calibrator::set_loopback(bool on) {
    wiring.loopback.reset();
    const std::size_t last_output = obstacle().empty() ? std::ranges::max(outputs()) : 2;
    if (on)
        wiring.loopback = {std::min(last_output + 1, highest_channel),
                           std::min(std::ranges::max(wiring.inputs()) + 1, highest_channel)};
}

void Calibrator::load_correction(const std::filesystem::path& file) {
    messages_->attempt([&] {
        RoomOptions options = session().options;
        options.correction = load_microphone_correction(file);
        set_options(options);
    });
}

void Calibrator::check_level() {
    if (const std::string cause = obstacle(); !cause.empty())
        return messages_->fail("The level cannot be checked: " + cause + ".");
    record("Checking the level", adding(fresh_session(), {{}, {outputs().front()}, excitation}), {},
           [this](const CalibrationSession& made) {
               return [this, verdict = level_verdict_on(made.takes->back(), made.options.into)] {
                   level_verdict_ = verdict;
               };
           });
}

void Calibrator::measure(bool turned) {
    if (turned && session().takes)
        return record_and_adopt("Turn left and keep still",
                                adding(session(), {{}, session().takes->front().channels, excitation, true}));
    if (const std::string cause = obstacle(); !cause.empty())
        return messages_->fail("Nothing can be measured: " + cause + ".");
    record_and_adopt(wiring.microphone ? "Keep quiet" : "Face ahead and keep still",
                     adding(fresh_session(), {{}, outputs(), excitation}));
}

void Calibrator::measure_again(std::size_t channel, bool turned) {
    const Room room = result_ ? result_->room() : Room();
    const auto reference = std::ranges::find_if(room.speakers, [&](const MeasuredSpeaker& m) {
        return m.heard.channel != channel && m.heard.fault.empty() && !m.heard.subwoofer && m.confidence > 0;
    });
    if (reference == room.speakers.end())
        return measure(turned);
    record_and_adopt(fmt::format("Measuring loudspeaker {} again", channel),
                     adding(session(), {{}, {reference->heard.channel, channel}, excitation, turned, false}));
}

void Calibrator::add_seat() {
    CalibrationSession before = session();
    if (!before.takes)
        return;
    before.options.equalise = true;
    record_and_adopt(fmt::format("Measuring seat {}", before.seats() + 1),
                     adding(before, {.wiring = {},
                                     .channels = before.takes->front().channels,
                                     .excitation = excitation,
                                     .seat = before.seats()}));
}

void Calibrator::remove_last_seat() {
    CalibrationSession changed = session();
    changed.remove_last_seat();
    keep(changed);
}

void Calibrator::verify() {
    if (const std::optional<Layout> through = corrected_layout())
        record_and_adopt(
            "Verifying",
            [before = session(), through](const Wiring& wired, const Progress& progress) {
                return with_verifying_take(before, wired, *through, progress);
            },
            result_);
}

void Calibrator::simulate() {
    stop();
    analysing_.cancel();
    set_simulation(analysed_ = simulated_session(SimulatedHall::example()));
    result_.reset();
    shown = Shown::levels;
    measure(false);
}

void Calibrator::leave_simulation() {
    stop();
    analysing_.cancel();
    set_simulation(std::nullopt);
    analysed_ = {};
    result_.reset();
}

/// What makes no sense throws here, and so changes nothing.
Jobs::Finish Calibrator::adoption_of(const CalibrationSession& made,
                                     const std::optional<CalibrationResult>& unverified) {
    try {
        CalibrationResult result = unverified ? *unverified : result_of(made);
        if (unverified)
            add_verification(result, made);
        return [this, made, result] {
            analysing_.cancel();
            keep(analysed_ = made);
            result_ = result;
        };
    } catch (const Error& error) {
        throw Error(fmt::format("The calibration failed: {}.", error.what()));
    }
}

void Calibrator::analyse() {
    analysing_ =
        jobs_->start("Working out the room", [this, now = session()](const Progress&) -> Jobs::Finish {
            try {
                return [this, now, result = result_of(now)] {
                    analysed_ = now;
                    result_ = result;
                };
            } catch (const Error& error) {
                return [this, now, message = std::string(error.what())] {
                    if (result_ && now.takes == analysed_.takes && now.options != analysed_.options &&
                        session() == now) { // an option was at fault
                        set_options(analysed_.options);
                    } else {
                        analysed_ = now;
                        result_.reset();
                    }
                    messages_->fail("The calibration failed: " + message + ".");
                };
            }
        });
}

void Calibrator::open(const std::filesystem::path& file) {
    opening_ = jobs_->start("Opening the calibration", [this, file](const Progress&) {
        return adoption_of(load_calibration(file), {});
    });
}

void Calibrator::save(const std::filesystem::path& file) {
    const auto task = [this, file, now = session(), result = result_](const Progress&) {
        save_calibration(now, result ? &*result : nullptr, file);
        return [this, file] { messages_->note("Saved " + file.string()); };
    };
    workspace_->writer.queue.add({"Saving " + file.filename().string(), [task] { return Jobs::Task(task); }});
}

void Calibrator::save_report(const std::filesystem::path& file) {
    if (!result_)
        return;
    const auto task = [this, file, now = analysed_, result = *result_](const Progress&) {
        save_calibration_report(now, result, file);
        return [this, file] { messages_->note("Saved " + file.string()); };
    };
    workspace_->writer.queue.add({"Saving " + file.filename().string(), [task] { return Jobs::Task(task); }});
}

void Calibrator::export_responses(const std::filesystem::path& folder) {
    const auto task = [this, folder, room = result_ ? result_->room() : Room()](const Progress&) {
        return [this, folder, count = acousma::export_responses(room, folder)] {
            messages_->note(fmt::format("Exported {} responses to {}", count, folder.string()));
        };
    };
    workspace_->writer.queue.add({"Exporting the responses", [task] { return Jobs::Task(task); }});
}

void Calibrator::stop() {
    waiting_ = nullptr;
    recording_.cancel();
}

void Calibrator::update(const Output::State& output, bool gesture) {
    const bool device_free = !recording_.occupied() && output.condition == Output::Condition::released;
    watch.update(wiring, device_free && !gesture);
    if (master.muted && !simulation_ && measuring()) {
        stop();
        messages_->fail("Nothing was measured: the hall is muted.");
    }
    if (waiting_ && (simulation_ || (device_free && !watch.holds_device())))
        std::exchange(waiting_, nullptr)();
    if (gesture || !in_view || analysing_.running() || up_to_date())
        return;
    if (session().takes)
        return analyse();
    analysed_ = session();
    result_.reset();
}

Calibrator::Record Calibrator::adding(CalibrationSession before, TakeRequest request) {
    return [before = std::move(before), request = std::move(request)](const Wiring& wired,
                                                                      const Progress& progress) {
        TakeRequest now = request;
        now.wiring = wired;
        return with_take(before, now, progress);
    };
}

void Calibrator::record(std::string label, Record take, Seconds pause, Use use) {
    watch.on = false;
    waiting_ = [this, label = std::move(label), take = std::move(take), pause, use = std::move(use)] {
        Wiring wired = wiring;
        wired.level = wiring.level + std::min(master.gain, Decibels{});
        recording_ = jobs_->start(label, [take, wired, pause, use](const Progress& progress) {
            for (Seconds waited; waited < pause; waited = waited + Seconds{0.02}) {
                progress.report(0);
                std::this_thread::sleep_for(std::chrono::milliseconds(20));
            }
            return use(take(wired, progress));
        });
    };
}

void Calibrator::record_and_adopt(std::string label, Record take,
                                  std::optional<CalibrationResult> unverified) {
    record(simulation_ ? "Simulating" : std::move(label), std::move(take),
           simulation_ ? Seconds{} : time_to_settle,
           [this, unverified = std::move(unverified)](const CalibrationSession& made) {
               return adoption_of(made, unverified);
           });
}

} // namespace acousma
