#include "app/ui/model/calibrator.hpp"

#include "app/formats/calibration_file.hpp"
#include "audio/core/error.hpp"
#include "audio/core/samples.hpp"

#include <fmt/format.h>

#include <utility>

namespace acousma {
namespace {

/// Time to let go of the mouse and take up the pose.
constexpr Seconds time_to_settle{3};

std::string verdict_on(const Take& take) {
    constexpr Decibels ample{45};
    const Decibels loudest = decibels(std::max(peak(take.recording[0]), peak(take.recording[1])));
    try {
        const Arrival arrival = listen_to(take, false).front().arrival;
        const Decibels clarity = std::max(arrival.clarity[0], arrival.clarity[1]);
        const char* advice = loudest > Decibels{-6} ? "Lower the level a little."
                             : clarity < ample      ? "Raise the level."
                                                    : "That is good.";
        return fmt::format("The microphones peak at {:.0f} dB, {:.0f} dB clear of the noise. {}",
                           loudest.value, clarity.value, advice);
    } catch (const Error& error) {
        return fmt::format("Not yet: {}.", error.what());
    }
}

} // namespace

std::optional<Layout> Calibrator::proposal() {
    return room_ && room_->faults().empty() ? std::optional(proposed_layout(session(), *room_))
                                            : std::nullopt;
}

void Calibrator::check_level() {
    record("Checking the level", {wiring, {1}, excitation}, {}, [this](const CalibrationSession& made) {
        return [this, verdict = verdict_on(made.takes->back())] { level_verdict_ = verdict; };
    });
}

void Calibrator::measure(bool turned) {
    record(turned ? "Turn left and keep still" : "Face ahead and keep still",
           {wiring, first_channels(speaker_count), excitation, turned}, time_to_settle,
           std::bind_front(&Calibrator::adoption_of, this));
}

void Calibrator::measure_again(std::size_t channel, bool turned) {
    const Room room = room_.value_or(Room());
    const auto reference = std::ranges::find_if(room.speakers, [&](const MeasuredSpeaker& m) {
        return m.heard.channel != channel && m.heard.fault.empty();
    });
    if (reference == room.speakers.end())
        return measure(turned);
    record(fmt::format("Measuring loudspeaker {} again", channel),
           {wiring, {reference->heard.channel, channel}, excitation, turned, false}, time_to_settle,
           std::bind_front(&Calibrator::adoption_of, this));
}

/// What makes no sense throws here, and so changes nothing.
Jobs::Finish Calibrator::adoption_of(const CalibrationSession& made) {
    try {
        return [this, made, room = room_of(made)] {
            analysing_.cancel();
            session() = analysed_ = made;
            room_ = room;
            speaker_count = made.takes->front().channels.size();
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
                        session().options = analysed_.options;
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
    opening_ = jobs_->start("Opening the calibration", [this, file](const Progress&) {
        return [this, adopt = adoption_of(load_calibration(file))] {
            adopt();
            workspace_->piece().document().mark_saved(session());
        };
    });
}

void Calibrator::save(const std::filesystem::path& file) {
    const auto labour = [this, file, now = session(), room = room_](const Progress&) {
        save_calibration(now, room ? &*room : nullptr, file);
        return [this, file, now] {
            workspace_->piece().document().mark_saved(now);
            messages_->note("Saved " + file.string());
        };
    };
    workspace_->writes.add({"Saving " + file.filename().string(), [labour] { return Jobs::Labour(labour); }});
}

void Calibrator::stop() {
    waiting_ = nullptr;
    recording_.cancel();
}

void Calibrator::update(const Output::State& output, bool gesture) {
    if (waiting_ && !recording_.occupied() && output.condition == Output::Condition::released)
        std::exchange(waiting_, nullptr)();
    if (gesture || analysing_.running() ||
        (session().takes == analysed_.takes && session().options == analysed_.options))
        return;
    if (session().takes)
        return analyse();
    analysed_ = session();
    room_.reset();
}

void Calibrator::record(std::string label, TakeRequest request, Seconds pause, Use use) {
    waiting_ = [this, label = std::move(label), request = std::move(request), pause, use = std::move(use)] {
        recording_ = jobs_->start(label, [request, pause, use, before = session()](const Progress& progress) {
            for (Seconds waited; waited < pause; waited = waited + Seconds{0.02}) {
                progress.report(0);
                std::this_thread::sleep_for(std::chrono::milliseconds(20));
            }
            return use(with_take(before, request, progress));
        });
    };
}

} // namespace acousma
