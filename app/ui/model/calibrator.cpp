#include "app/ui/model/calibrator.hpp"

#include "app/formats/calibration_file.hpp"
#include "app/formats/microphone_file.hpp"
#include "app/formats/response_files.hpp"
#include "app/scene/outputs.hpp"
#include "audio/core/error.hpp"
#include "audio/core/samples.hpp"

#include <fmt/format.h>

#include <utility>

namespace acousma {
namespace {

/// Time to let go of the mouse and take up the pose.
constexpr Seconds time_to_settle{3};

std::string verdict_on(const Take& take, bool one_will_do) {
    constexpr Decibels ample{45};
    const Decibels loudest =
        decibels(std::max(peak(take.recording[0]), peak(take.recording[take.microphones - 1])));
    try {
        const Arrival arrival =
            measure_speakers(take, MeasurementOptions{.one_will_do = one_will_do}).front().arrival;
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

} // namespace

std::optional<Layout> Calibrator::proposal() {
    try {
        return room_ && room_->faults().empty() ? std::optional(proposed_layout(session(), *room_))
                                                : std::nullopt;
    } catch (const Error&) { // a correction is out of any layout's range
        return std::nullopt;
    }
}

std::vector<std::size_t> Calibrator::outputs() {
    const std::optional<Layout>& layout = hall().layout;
    return layout && of_layout ? outputs_of(*layout) : parse_outputs(typed_outputs);
}

CalibrationSession Calibrator::fresh_session() {
    const std::optional<Layout>& layout = hall().layout;
    const bool into = wiring.microphone || (layout && keep_angles);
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
        return "";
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
    record("Checking the level", fresh_session(), {wiring, {outputs().front()}, excitation}, {},
           [this](const CalibrationSession& made) {
               return [this, verdict = verdict_on(made.takes->back(), made.options.into)] {
                   level_verdict_ = verdict;
               };
           });
}

void Calibrator::measure(bool turned) {
    const Use adopt = std::bind_front(&Calibrator::adoption_of, this);
    if (turned && session().takes)
        return record("Turn left and keep still", session(),
                      {wiring, session().takes->front().channels, excitation, true}, time_to_settle, adopt);
    if (const std::string cause = obstacle(); !cause.empty())
        return messages_->fail("Nothing can be measured: " + cause + ".");
    record(wiring.microphone ? "Keep quiet" : "Face ahead and keep still", fresh_session(),
           {wiring, outputs(), excitation}, time_to_settle, adopt);
}

void Calibrator::measure_again(std::size_t channel, bool turned) {
    const Room room = room_.value_or(Room());
    const auto reference = std::ranges::find_if(room.speakers, [&](const MeasuredSpeaker& m) {
        return m.heard.channel != channel && m.heard.fault.empty() && !m.heard.subwoofer;
    });
    if (reference == room.speakers.end())
        return measure(turned);
    record(fmt::format("Measuring loudspeaker {} again", channel), session(),
           {wiring, {reference->heard.channel, channel}, excitation, turned, false}, time_to_settle,
           std::bind_front(&Calibrator::adoption_of, this));
}

/// What makes no sense throws here, and so changes nothing.
Jobs::Finish Calibrator::adoption_of(const CalibrationSession& made) {
    try {
        return [this, made, room = room_of(made)] {
            analysing_.cancel();
            document().apply(use_calibration, analysed_ = made);
            room_ = room;
        };
    } catch (const Error& error) {
        throw Error(fmt::format("The calibration failed: {}.", error.what()));
    }
}

void Calibrator::analyse() {
    analysing_ =
        jobs_->start("Working out the room", [this, now = session()](const Progress&) -> Jobs::Finish {
            try {
                return [this, now, room = room_of(now)] {
                    analysed_ = now;
                    room_ = room;
                };
            } catch (const Error& error) {
                return [this, now, message = std::string(error.what())] {
                    if (room_ && now.takes == analysed_.takes && session() == now) { // an option was at fault
                        set_options(analysed_.options);
                    } else {
                        analysed_ = now;
                        room_.reset();
                    }
                    messages_->fail("The calibration failed: " + message + ".");
                };
            }
        });
}

void Calibrator::open(const std::filesystem::path& file) {
    opening_ = jobs_->start("Opening the calibration",
                            [this, file](const Progress&) { return adoption_of(load_calibration(file)); });
}

void Calibrator::save(const std::filesystem::path& file) {
    const auto task = [this, file, now = session(), room = room_](const Progress&) {
        save_calibration(now, room ? &*room : nullptr, file);
        return [this, file] { messages_->note("Saved " + file.string()); };
    };
    workspace_->writer.queue.add({"Saving " + file.filename().string(), [task] { return Jobs::Task(task); }});
}

void Calibrator::export_responses(const std::filesystem::path& folder) {
    const auto task = [this, folder, room = room_.value_or(Room())](const Progress&) {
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
    if (waiting_ && device_free && !watch.holds_device())
        std::exchange(waiting_, nullptr)();
    const CalibrationSession& now = hall().calibration;
    if (gesture || !in_view || analysing_.running() ||
        (now.takes == analysed_.takes && now.options == analysed_.options))
        return;
    if (session().takes)
        return analyse();
    analysed_ = session();
    room_.reset();
}

void Calibrator::record(std::string label, CalibrationSession before, TakeRequest request, Seconds pause,
                        Use use) {
    watch.on = false;
    waiting_ = [this, label = std::move(label), before = std::move(before), request = std::move(request),
                pause, use = std::move(use)] {
        recording_ = jobs_->start(label, [request, pause, use, before](const Progress& progress) {
            for (Seconds waited; waited < pause; waited = waited + Seconds{0.02}) {
                progress.report(0);
                std::this_thread::sleep_for(std::chrono::milliseconds(20));
            }
            return use(with_take(before, request, progress));
        });
    };
}

} // namespace acousma
