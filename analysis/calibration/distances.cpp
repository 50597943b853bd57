#include "analysis/calibration/alignment.hpp"

#include "audio/core/error.hpp"
#include "spatial/head/head_model.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

/// Sound travels 34 m in this time. A loudspeaker that is later than expected by more than this is taken to
/// have latency of its own, as from a wireless link.
constexpr Seconds too_late{0.1};

Metres flight_of(const MeasuredSpeaker* measured) {
    return {measured->heard.arrival.time.value * speed_of_sound};
}

/// `planned` says that the loudspeakers have a plan's distances, which may explain a late arrival.
void find_late(std::span<MeasuredSpeaker* const> sound, bool planned) {
    const auto unexplained = [&](const MeasuredSpeaker* m) {
        return m->heard.arrival.time -
               Seconds{planned ? m->speaker.position.distance.value / speed_of_sound : 0};
    };
    std::vector<Seconds> times(sound.size());
    std::ranges::transform(sound, times.begin(), unexplained);
    std::ranges::sort(times);
    const bool all_late = sound.front()->heard.absolute && times.front() > too_late;
    const Seconds earliest = all_late ? Seconds{} : times.front();
    const auto punctual = std::ranges::upper_bound(times, earliest + too_late) - times.begin();
    for (MeasuredSpeaker* m : sound)
        if (unexplained(m) > earliest + too_late)
            m->late = unexplained(m) - (all_late ? Seconds{} : times[punctual / 2]);
}

/// The offset that turns a measured time of flight, in metres, into a distance. Also sets `room.basis`.
Metres offset_for(Room& room, std::span<MeasuredSpeaker* const> timed, const RoomOptions& options) {
    const Metres nearest = flight_of(*std::ranges::min_element(timed, {}, flight_of));
    const auto& known = options.known_distance;
    for (const MeasuredSpeaker* m : timed)
        if (known && known->channel == m->heard.channel) {
            room.basis = DistanceBasis::typed;
            if (nearest + known->distance - flight_of(m) <= Metres{0})
                throw Error(
                    "that distance is too short: it would put another loudspeaker nearer than nothing");
            return known->distance - flight_of(m);
        }
    if (timed.front()->heard.absolute && !timed.front()->late) {
        room.basis = DistanceBasis::loopback;
        if (nearest <= Metres{0})
            throw Error("a loudspeaker was heard before the loopback: is the cable on the same device?");
        return {};
    }
    room.basis = room.plan                            ? DistanceBasis::planned
                 : timed.front()->heard.by_brightness ? DistanceBasis::brightness
                                                      : DistanceBasis::assumed;
    return Room::assumed_distance - nearest;
}

} // namespace

void set_distances(Room& room, const RoomOptions& options) {
    const std::vector<MeasuredSpeaker*> sound = room.sound();
    find_late(sound, room.plan.has_value());
    std::vector<MeasuredSpeaker*> timed = room.sound_mains(); // those whose time tells their distance
    const auto is_late = [](const MeasuredSpeaker* m) { return m->late.has_value(); };
    if (!std::ranges::all_of(timed, is_late))
        std::erase_if(timed, is_late);

    const Metres offset = offset_for(room, timed, options);
    std::vector<Metres> distances;
    for (MeasuredSpeaker* m : timed) {
        Metres& distance = m->speaker.position.distance;
        if (room.basis != DistanceBasis::planned)
            distance = room.basis == DistanceBasis::brightness ? m->heard.by_brightness.value_or(Metres{})
                                                               : flight_of(m) + offset;
        distances.push_back(distance);
    }
    std::ranges::sort(distances);
    for (MeasuredSpeaker* m : sound)
        if (!room.plan && std::ranges::count(timed, m) == 0)
            m->speaker.position.distance = distances[distances.size() / 2];

    if (const auto& known = options.known_distance) {
        const auto found = std::ranges::find(sound, known->channel,
                                             [](const MeasuredSpeaker* m) { return m->heard.channel; });
        if (found == sound.end())
            throw Error(fmt::format("a distance was given for loudspeaker {}, which was not measured",
                                    known->channel));
        (*found)->speaker.position.distance = known->distance;
    }
}

} // namespace acousma
