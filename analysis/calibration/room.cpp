#include "analysis/calibration/room.hpp"

#include "analysis/calibration/alignment.hpp"
#include "analysis/calibration/own_ears.hpp"
#include "analysis/calibration/planned_places.hpp"
#include "analysis/calibration/seats.hpp"
#include "audio/core/error.hpp"
#include "audio/core/samples.hpp"

#include <fmt/format.h>

#include <map>

namespace acousma {
namespace {

using Pose = std::map<std::size_t, SpeakerMeasurement>; // by channel

/// Converts a measurement to the clock, level and polarity of another take.
void restate(SpeakerMeasurement& measurement, Seconds later, Decibels louder, bool opposed) {
    const float sign = opposed ? -1 : 1;
    ImpulseResponse impulse = *measurement.whole;
    impulse.start = impulse.start - later;
    apply_ramp(sign * amplitude(-louder), sign * amplitude(-louder), impulse.samples.samples());
    apply_ramp(sign, sign, measurement.arrival.response.samples());
    measurement.whole = std::make_shared<const ImpulseResponse>(std::move(impulse));
    measurement.arrival.time = measurement.arrival.time - later;
    measurement.arrival.level = measurement.arrival.level - louder;
}

void add_take(Pose& pose, std::vector<SpeakerMeasurement> fresh) {
    if (!pose.empty() && pose.begin()->second.by_one_microphone != fresh.front().by_one_microphone)
        throw Error("one take was heard by two ears, and another by one microphone");
    if (fresh.size() < pose.size()) {
        const auto known = pose.find(fresh.front().channel);
        if (known == pose.end() || !known->second.fault.empty() || !fresh.front().fault.empty())
            throw Error(fmt::format("loudspeaker {} is needed as a reference, and was not heard well",
                                    fresh.front().channel));
        const Seconds later = fresh.front().arrival.time - known->second.arrival.time;
        const Decibels louder = fresh.front().arrival.level - known->second.arrival.level;
        const bool opposed = polarity_between(fresh.front().arrival, known->second.arrival) < 0;
        for (SpeakerMeasurement& measurement : fresh) {
            restate(measurement, later, louder, opposed);
            measurement.absolute = known->second.absolute;
        }
        fresh.erase(fresh.begin());
    }
    for (const SpeakerMeasurement& measurement : fresh)
        pose[measurement.channel] = measurement;
}

/// The sine of one loudspeaker's azimuth, with the head facing ahead and with it turned.
struct Sines {
    double ahead;
    double turned;
};

struct AzimuthFit {
    Degrees azimuth;
    double misfit; // in squared standard deviations
};

/// For a head of `size` times the mean, turned by `turn`, the two sines are size sin(a) and size sin(a -
/// turn). The head model is most accurate near the middle, so the take in which the loudspeaker is nearer the
/// middle has more weight.
AzimuthFit fit_azimuth(const Sines& sines, Degrees turn, double size) {
    const auto deviation = [](double sine) { return 0.02 + 0.15 * square(square(sine)); };
    const double angle = radians(turn);
    double azimuth = std::atan2(sines.ahead * std::sin(angle), sines.ahead * std::cos(angle) - sines.turned);
    double misfit = 0;
    for (int round = 0; round < 4; ++round) { // Gauss-Newton
        const double error1 = (sines.ahead - size * std::sin(azimuth)) / deviation(sines.ahead);
        const double error2 = (sines.turned - size * std::sin(azimuth - angle)) / deviation(sines.turned);
        const double slope1 = size * std::cos(azimuth) / deviation(sines.ahead);
        const double slope2 = size * std::cos(azimuth - angle) / deviation(sines.turned);
        misfit = square(error1) + square(error2);
        azimuth += (slope1 * error1 + slope2 * error2) / (square(slope1) + square(slope2) + 1);
    }
    return {wrapped(degrees(azimuth)), misfit};
}

struct HeadTurn {
    Degrees turn;
    double size;
};

HeadTurn fit_head_turn(std::span<const Sines> all) {
    HeadTurn best{{90}, 1};
    double least = INFINITY;
    for (int half_degrees = 20; half_degrees <= 300; ++half_degrees)
        for (int percent = 75; percent <= 125; ++percent) {
            const HeadTurn guess{{half_degrees / 2.0}, percent / 100.0};
            double cost = square((guess.turn.value - 90) / 15) + square((guess.size - 1) / 0.07);
            for (const Sines& sines : all)
                cost += 9 * std::log1p(fit_azimuth(sines, guess.turn, guess.size).misfit /
                                       9); // robust to one outlier
            if (cost < least) {
                least = cost;
                best = guess;
            }
        }
    return best;
}

void settle_front_and_back(Room& room, const Pose& turned) {
    std::vector<MeasuredSpeaker*> twice_heard;
    std::vector<Sines> sines;
    double change = 0;
    for (MeasuredSpeaker& measured : room.speakers) {
        const auto second = turned.find(measured.heard.channel);
        if (second != turned.end() && measured.heard.fault.empty() && !second->second.fault.empty())
            measured.heard.fault = second->second.fault + " in the turned take";
        if (second == turned.end() || !measured.heard.fault.empty() || measured.heard.subwoofer)
            continue;
        twice_heard.push_back(&measured);
        sines.push_back({measured.heard.arrival.sine, second->second.arrival.sine});
        change = std::max(change, std::abs(sines.back().ahead - sines.back().turned));
    }
    if (sines.empty())
        return;
    if (sines.size() > 1 && change < 0.15)
        throw Error("the head was not turned for the second take");
    const HeadTurn head = fit_head_turn(sines);
    room.turn = head.turn;
    for (std::size_t i = 0; i < sines.size(); ++i) {
        const AzimuthFit fit = fit_azimuth(sines[i], head.turn, head.size);
        twice_heard[i]->speaker.position.azimuth = fit.azimuth;
        twice_heard[i]->ambiguous = false;
        twice_heard[i]->confidence = twice_heard[i]->heard.arrival.coherence / (1 + fit.misfit / 25);
    }
}

MeasuredSpeaker from_one_take(const SpeakerMeasurement& measurement, const RoomOptions& options) {
    const double sine = std::clamp(measurement.arrival.sine, -1.0, 1.0);
    Degrees azimuth = degrees(std::asin(sine));
    if (std::ranges::find(options.behind, measurement.channel) != options.behind.end())
        azimuth = wrapped(Degrees{180} - azimuth);
    // Towards the side, a slightly larger head makes a much larger angle.
    Speaker speaker{
        .channel = measurement.channel, .position = {azimuth}, .subwoofer = measurement.subwoofer};
    for (const Speaker& known : options.layout.value_or(Layout()).speakers)
        if (known.channel == measurement.channel)
            speaker.role = known.role;
    return {speaker,
            measurement.arrival.coherence * (1 - 0.6 * std::pow(sine, 6)),
            !measurement.subwoofer,
            measurement,
            measurement.arrival.level,
            measurement.fault.empty() ? smoothed_response(*measurement.whole, measurement.arrival.time)
                                      : ResponseCurve()};
}

/// The head's effect on the level differs between the two poses, so their mean is more accurate.
void average_levels(std::span<MeasuredSpeaker* const> mains, const Pose& turned) {
    if (std::ranges::all_of(mains,
                            [&](const MeasuredSpeaker* m) { return turned.contains(m->heard.channel); }))
        for (MeasuredSpeaker* m : mains)
            m->level = (m->level + turned.at(m->heard.channel).arrival.level) * 0.5;
}

/// Keeps what a take showed of the chain, in place of what earlier ones showed of the same loudspeakers.
void add_notes(Inspection& inspection, const ExaminedTake& examined, bool turned) {
    const auto is_replaced = [&](std::size_t channel) {
        return !turned && std::ranges::count(std::span(examined.speakers).subspan(1), channel,
                                             &SpeakerMeasurement::channel) > 0;
    };
    std::erase_if(inspection.notes, [&](const ChainNote& note) {
        return !note.channels.empty() && std::ranges::all_of(note.channels, is_replaced);
    });
    for (const ChainNote& note : examined.notes)
        if (std::ranges::count(inspection.notes, note.text, &ChainNote::text) == 0)
            inspection.notes.push_back(
                {note.kind, (turned ? "In the turned take: " : "") + note.text, note.channels});
    for (const auto& [channel, distortion] : examined.distortion)
        if (!turned)
            inspection.distortion[channel] = distortion;
}

/// The takes from the first seat, by the head's pose.
std::pair<Pose, Pose> poses_in(std::span<const SeatTake> takes, const MeasurementOptions& how,
                               Inspection& inspection) {
    Pose ahead;
    Pose turned;
    for (const SeatTake& take : takes)
        try {
            if (take.seat > 0)
                continue;
            const ExaminedTake examined = examine_take(take, take.version, how);
            add_take(take.turned ? turned : ahead, examined.speakers);
            add_notes(inspection, examined, take.turned);
        } catch (const Error& error) {
            throw Error((take.turned ? "in the turned take, " : "") + std::string(error.what()));
        }
    return {ahead, turned};
}

std::optional<Seconds> median_reverberation(std::span<MeasuredSpeaker* const> sound) {
    std::vector<Seconds> times;
    for (const MeasuredSpeaker* m : sound)
        if (const auto time = m->heard.arrival.reverberation)
            times.push_back(*time);
    std::ranges::sort(times);
    return 2 * times.size() > sound.size() ? std::optional(times[times.size() / 2]) : std::nullopt;
}

double rounded(double value, double steps_per_unit) {
    return std::round(value * steps_per_unit) / steps_per_unit;
}

} // namespace

std::string Room::faults() const {
    std::string all;
    for (const MeasuredSpeaker& measured : speakers)
        if (!measured.heard.fault.empty())
            all += (all.empty() ? "" : "; ") + measured.heard.fault;
    return all;
}

std::vector<MeasuredSpeaker*> Room::sound() {
    std::vector<MeasuredSpeaker*> found;
    for (MeasuredSpeaker& measured : speakers)
        if (measured.heard.fault.empty())
            found.push_back(&measured);
    return found;
}

std::vector<MeasuredSpeaker*> Room::sound_mains() {
    std::vector<MeasuredSpeaker*> found = sound();
    std::erase_if(found, [](const MeasuredSpeaker* m) { return m->heard.subwoofer; });
    return found;
}

Layout Room::layout() const {
    if (!faults().empty())
        throw Error(faults());
    Layout made = plan.value_or(Layout{"Calibrated", {}});
    made.crossover_hz = crossover_hz;
    made.equalise = made.equalise || equalised_to_hz;
    for (Speaker& speaker : made.speakers) // they are on the clock of an earlier take
        speaker.ears.reset();
    for (const MeasuredSpeaker& measured : speakers) {
        Speaker speaker = measured.speaker;
        if (!plan)
            speaker.position.azimuth = {rounded(speaker.position.azimuth.value, 10)};
        if (basis != DistanceBasis::planned)
            speaker.position.distance = {rounded(speaker.position.distance.value, 1000)};
        speaker.gain = {rounded(speaker.gain.value, 100)};
        speaker.delay = {rounded(speaker.delay.value, 1e6)};
        made.own_ears = made.own_ears || speaker.ears;
        const auto planned = std::ranges::find(made.speakers, speaker.channel, &Speaker::channel);
        (planned != made.speakers.end() ? *planned : made.speakers.emplace_back()) = speaker;
    }
    if (const auto fault = made.fault())
        throw Error("the measured layout cannot be played: " + *fault);
    return made;
}

MeasurementOptions measurement_options(const RoomOptions& options) {
    if (options.into && !options.layout)
        throw Error("there is no layout to measure into");
    MeasurementOptions how{options.swap_ears, options.into, {}, options.correction};
    for (const Speaker& speaker : options.layout.value_or(Layout()).speakers)
        if (speaker.subwoofer)
            how.subwoofers.push_back(speaker.channel);
    return how;
}

Room measure_room(std::span<const Take> takes, const RoomOptions& options) {
    std::vector<SeatTake> seated;
    seated.reserve(takes.size());
    for (const Take& take : takes)
        seated.push_back({take});
    return inspect_room(seated, options, {}).room;
}

Inspection inspect_room(std::span<const SeatTake> takes, const RoomOptions& options,
                        const TargetCurve& target) {
    const MeasurementOptions how = measurement_options(options);
    Inspection inspection{.goal = {.target = target}};
    const auto [ahead, turned] = poses_in(takes, how, inspection);
    Room& room = inspection.room;
    room.crossover_hz = options.layout.value_or(Layout()).crossover_hz;
    for (const auto& [channel, measurement] : ahead) {
        room.speakers.push_back(from_one_take(measurement, options));
        room.one_microphone = measurement.by_one_microphone;
        room.inverted_microphone =
            measurement.inverted_ear ? measurement.inverted_ear : room.inverted_microphone;
    }
    if (!turned.empty() && (room.one_microphone || turned.begin()->second.by_one_microphone))
        throw Error("a turned take needs a microphone in each ear");
    settle_front_and_back(room, turned);
    if (options.into) {
        room.plan = options.layout;
        follow_plan(room);
    }
    add_other_seats(inspection, takes, how);
    for (MeasuredSpeaker& measured : room.speakers)
        if (inspection.doubts(measured.heard.channel))
            measured.confidence = 0;

    const std::vector<MeasuredSpeaker*> mains = room.sound_mains();
    if (mains.empty() && !room.speakers.empty() && room.faults().empty())
        throw Error("only subwoofers were heard: measure them with the loudspeakers that they are to match");
    if (mains.empty())
        return inspection;
    average_levels(mains, turned);
    set_distances(room, options);
    align(room, options, inspection.goal);
    room.reverberation = median_reverberation(mains);
    if (options.own_ears && !room.one_microphone)
        keep_ear_responses(room.sound());
    return inspection;
}

} // namespace acousma
