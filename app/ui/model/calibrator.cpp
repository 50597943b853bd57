#include "app/ui/model/calibration.hpp"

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

void Calibration::check_level() {
    record("Checking the level", {1}, {}, [this](const Take& take) {
        jobs_->start("level", "", [this, take](const Progress&) {
            return [this, verdict = verdict_on(take)] { level_verdict_ = verdict; };
        });
    });
}

void Calibration::measure(bool turned) {
    record(turned ? "Turn left and keep still" : "Face ahead and keep still", first_channels(speaker_count),
           time_to_settle, [this, turned](const Take& take) {
               std::erase_if(session.takes, [&](const Take& old) { return !turned || old.turned; });
               session.takes.emplace_back(take).turned = turned;
               session.date = date_now();
               analyse();
           });
}

void Calibration::measure_again(std::size_t channel, bool turned) {
    const Room room = room_.value_or(Room());
    const auto reference = std::ranges::find_if(room.speakers, [&](const MeasuredSpeaker& m) {
        return m.heard.channel != channel && m.heard.fault.empty();
    });
    if (reference == room.speakers.end())
        return measure(turned);
    record(fmt::format("Measuring loudspeaker {} again", channel), {reference->heard.channel, channel},
           time_to_settle, [this, turned](const Take& take) {
               session.takes.emplace_back(take).turned = turned;
               analyse();
           });
}

void Calibration::analyse() {
    jobs_->start("room", "Working out the room", [this, now = session](const Progress&) -> Jobs::Finish {
        try {
            return [this, room = measure_room(now.takes, now.options)] {
                room_ = room;
                proposal = room.faults().empty() ? std::optional(room.layout()) : std::nullopt;
            };
        } catch (const Error& error) {
            return [this, message = std::string(error.what())] {
                if (session.takes.size() > 1) // the earlier takes were good
                    session.takes.pop_back();
                else
                    room_.reset();
                session.options.known_distance.reset();
                proposal = room_ ? proposal : std::nullopt;
                messages_->fail("The calibration failed: " + message + ".");
            };
        }
    });
}

void Calibration::open(const std::filesystem::path& file) {
    jobs_->start("room", "Opening the calibration", [this, file](const Progress&) {
        return [this, opened = load_calibration(file)] {
            session = opened;
            speaker_count = session.takes.front().channels.size();
            analyse();
        };
    });
}

void Calibration::save(const std::filesystem::path& file) {
    jobs_->start("save calibration", "Saving the calibration",
                 [this, file, now = session, room = room_](const Progress&) {
                     save_calibration(now, room ? &*room : nullptr, file);
                     return [this, file] { messages_->note("Saved " + file.string()); };
                 });
}

void Calibration::stop() {
    waiting_ = nullptr;
    jobs_->cancel("take");
}

bool Calibration::needs_device() const {
    // A cancelled take still has the device until its thread has ended.
    return waiting_ ||
           std::ranges::any_of(jobs_->all(), [](const Jobs::Job& job) { return job.kind == "take"; });
}

void Calibration::update(const Output::State& output) {
    const bool busy =
        std::ranges::any_of(jobs_->all(), [](const Jobs::Job& job) { return job.kind == "take"; });
    if (waiting_ && !busy && output.condition == Output::Condition::released)
        std::exchange(waiting_, nullptr)();
}

void Calibration::record(std::string label, std::vector<std::size_t> channels, Seconds pause,
                         std::function<void(const Take&)> use) {
    waiting_ = [this, label = std::move(label), channels = std::move(channels), pause, use = std::move(use)] {
        jobs_->start(
            "take", label,
            [this, channels, pause, use, used = wiring, kind = excitation](const Progress& progress) mutable {
                for (Seconds waited; waited < pause; waited = waited + Seconds{0.02}) {
                    progress.report(0);
                    std::this_thread::sleep_for(std::chrono::milliseconds(20));
                }
                const Take take = record_take(used, channels, kind, progress);
                return [this, use, used, take] {
                    session.output_device = used.output_device;
                    session.input_device = used.input_device;
                    use(take);
                };
            });
    };
}

} // namespace acousma
