#include "analysis/calibration/room.hpp"

#include "audio/core/error.hpp"
#include "spatial/head/head_model.hpp"

#include <fmt/format.h>

#include <map>

namespace acousma {
namespace {

using Pose = std::map<std::size_t, Heard>; // by channel

void add_take(Pose& pose, std::vector<Heard> fresh) {
    if (fresh.size() < pose.size()) {
        const auto known = pose.find(fresh.front().channel);
        if (known == pose.end() || !known->second.fault.empty() || !fresh.front().fault.empty())
            throw Error(fmt::format("loudspeaker {} is needed as a reference, and was not heard well",
                                    fresh.front().channel));
        const Seconds later = fresh.front().arrival.time - known->second.arrival.time;
        const Decibels louder = fresh.front().arrival.level - known->second.arrival.level;
        for (Heard& heard : fresh) {
            heard.arrival.time = heard.arrival.time - later;
            heard.arrival.level = heard.arrival.level - louder;
            heard.absolute = known->second.absolute;
        }
        fresh.erase(fresh.begin());
    }
    for (const Heard& heard : fresh)
        pose[heard.channel] = heard;
}

/// One loudspeaker's sines, facing ahead and turned.
struct Sines {
    double ahead;
    double turned;
};

struct Placing {
    Degrees azimuth;
    double misfit; // in squared standard deviations
};

/// With a head `size` times the mean that turned by `turn`, the sines are size sin(a) and
/// size sin(a - turn). The model is surest near the middle, so the take that has it there counts most.
Placing place(const Sines& sines, Degrees turn, double size) {
    const auto doubt = [](double sine) { return 0.02 + 0.15 * square(square(sine)); };
    const double angle = radians(turn);
    double azimuth = std::atan2(sines.ahead * std::sin(angle), sines.ahead * std::cos(angle) - sines.turned);
    double misfit = 0;
    for (int round = 0; round < 4; ++round) { // Gauss-Newton
        const double error1 = (sines.ahead - size * std::sin(azimuth)) / doubt(sines.ahead);
        const double error2 = (sines.turned - size * std::sin(azimuth - angle)) / doubt(sines.turned);
        const double slope1 = size * std::cos(azimuth) / doubt(sines.ahead);
        const double slope2 = size * std::cos(azimuth - angle) / doubt(sines.turned);
        misfit = square(error1) + square(error2);
        azimuth += (slope1 * error1 + slope2 * error2) / (square(slope1) + square(slope2) + 1);
    }
    return {wrapped(degrees(azimuth)), misfit};
}

struct Turning {
    Degrees turn;
    double size;
};

Turning fit_turning(std::span<const Sines> all) {
    Turning best{{90}, 1};
    double least = INFINITY;
    for (int half_degrees = 20; half_degrees <= 300; ++half_degrees)
        for (int percent = 75; percent <= 125; ++percent) {
            const Turning guess{{half_degrees / 2.0}, percent / 100.0};
            double cost = square((guess.turn.value - 90) / 15) + square((guess.size - 1) / 0.07);
            for (const Sines& sines : all)
                cost += 9 * std::log1p(place(sines, guess.turn, guess.size).misfit /
                                       9); // one bad pair must not rule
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
        if (second == turned.end() || !measured.heard.fault.empty())
            continue;
        twice_heard.push_back(&measured);
        sines.push_back({measured.heard.arrival.sine, second->second.arrival.sine});
        change = std::max(change, std::abs(sines.back().ahead - sines.back().turned));
    }
    if (sines.empty())
        return;
    if (sines.size() > 1 && change < 0.15)
        throw Error("the head was not turned for the second take");
    const Turning turning = fit_turning(sines);
    room.turn = turning.turn;
    for (std::size_t i = 0; i < sines.size(); ++i) {
        const Placing placing = place(sines[i], turning.turn, turning.size);
        twice_heard[i]->speaker.position.azimuth = placing.azimuth;
        twice_heard[i]->ambiguous = false;
        twice_heard[i]->confidence = twice_heard[i]->heard.arrival.coherence / (1 + placing.misfit / 25);
    }
}

MeasuredSpeaker from_one_take(const Heard& heard, const RoomOptions& options) {
    const double sine = std::clamp(heard.arrival.sine, -1.0, 1.0);
    Degrees azimuth = degrees(std::asin(sine));
    if (std::ranges::find(options.behind, heard.channel) != options.behind.end())
        azimuth = wrapped(Degrees{180} - azimuth);
    // Towards the side, a slightly larger head makes a much larger angle.
    return {{.channel = heard.channel, .position = {azimuth}},
            heard.arrival.coherence * (1 - 0.6 * std::pow(sine, 6)),
            true,
            heard};
}

void set_distances(Room& room, std::span<MeasuredSpeaker*> sound, const RoomOptions& options) {
    const auto flight = [](const MeasuredSpeaker* m) {
        return Metres{m->heard.arrival.time.value * speed_of_sound};
    };
    const Metres nearest = flight(*std::ranges::min_element(sound, {}, flight));
    Metres offset = Room::assumed_distance - nearest;
    if (const auto& known = options.known_distance) {
        const auto found = std::ranges::find(sound, known->channel,
                                             [](const MeasuredSpeaker* m) { return m->heard.channel; });
        if (found == sound.end())
            throw Error(fmt::format("a distance was given for loudspeaker {}, which was not measured",
                                    known->channel));
        offset = known->distance - flight(*found);
        room.basis = DistanceBasis::typed;
    } else if (sound.front()->heard.absolute) {
        offset = {};
        room.basis = DistanceBasis::loopback;
    } else if (sound.front()->heard.by_brightness) {
        room.basis = DistanceBasis::brightness;
    }
    if (nearest + offset <= Metres{0})
        throw Error("that distance is too short: it would put another loudspeaker nearer than nothing");
    for (MeasuredSpeaker* m : sound)
        m->speaker.position.distance = room.basis == DistanceBasis::brightness
                                           ? m->heard.by_brightness.value_or(Metres{})
                                           : flight(m) + offset;
}

/// Delays everything to the latest, lowers everything to the quietest, and sides with the majority's
/// polarity.
void align(std::span<MeasuredSpeaker*> sound, const Pose& turned) {
    const bool twice = std::ranges::none_of(sound, &MeasuredSpeaker::ambiguous);
    const auto level =
        [&](const MeasuredSpeaker* m) { // what the head adds to one take it takes from the other
            return twice ? (m->heard.arrival.level + turned.at(m->heard.channel).arrival.level) * 0.5
                         : m->heard.arrival.level;
        };
    const auto time = [](const MeasuredSpeaker* m) { return m->heard.arrival.time; };
    const Decibels quietest = level(*std::ranges::min_element(sound, {}, level));
    const Seconds latest = time(*std::ranges::max_element(sound, {}, time));
    const auto opposes_first = [&](const MeasuredSpeaker* m) {
        return polarity_between(sound.front()->heard.arrival, m->heard.arrival) < 0;
    };
    const bool first_is_odd = 2 * std::ranges::count_if(sound, opposes_first) > std::ssize(sound);
    for (MeasuredSpeaker* m : sound) {
        m->speaker.gain = quietest - level(m);
        m->speaker.delay = latest - time(m);
        m->speaker.inverted = opposes_first(m) != first_is_odd;
    }
}

std::optional<Seconds> median_reverberation(std::span<MeasuredSpeaker*> sound) {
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

Layout Room::layout() const {
    if (!faults().empty())
        throw Error(faults());
    Layout made{"Calibrated", {}};
    for (const MeasuredSpeaker& measured : speakers) {
        Speaker& speaker = made.speakers.emplace_back(measured.speaker);
        speaker.position = {{rounded(speaker.position.azimuth.value, 10)},
                            {},
                            {rounded(speaker.position.distance.value, 1000)}};
        speaker.gain = {rounded(speaker.gain.value, 100)};
        speaker.delay = {rounded(speaker.delay.value, 1e6)};
    }
    return made;
}

Room measure_room(std::span<const Take> takes, const RoomOptions& options) {
    Pose ahead;
    Pose turned;
    for (const Take& take : takes)
        try {
            add_take(take.turned ? turned : ahead, listen_to(take, options.swap_ears));
        } catch (const Error& error) {
            throw Error((take.turned ? "in the turned take, " : "") + std::string(error.what()));
        }
    Room room;
    for (const auto& [channel, heard] : ahead)
        room.speakers.push_back(from_one_take(heard, options));
    settle_front_and_back(room, turned);

    std::vector<MeasuredSpeaker*> sound;
    for (MeasuredSpeaker& measured : room.speakers)
        if (measured.heard.fault.empty())
            sound.push_back(&measured);
    if (!sound.empty()) {
        set_distances(room, sound, options);
        align(sound, turned);
        room.reverberation = median_reverberation(sound);
    }
    return room;
}

} // namespace acousma
