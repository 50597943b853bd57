#include "analysis/calibration/planned_places.hpp"

#include "audio/core/error.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

double planned_sine(const MeasuredSpeaker* measured) {
    return measured->speaker.position.direction().unit().y;
}

void compare_directions(std::span<MeasuredSpeaker* const> mains) {
    constexpr double beyond_any_head =
        0.4; // in the sine; one head differs from the next by a quarter at most
    double agreement = 0;
    double size = 0;
    for (MeasuredSpeaker* m : mains) {
        agreement += planned_sine(m) * m->heard.arrival.sine;
        size += square(planned_sine(m));
        m->misplaced = std::abs(planned_sine(m) - m->heard.arrival.sine) > beyond_any_head;
    }
    if (size > 0.05 && agreement < -0.5 * size)
        mains.front()->heard.fault =
            "the ears are swapped, or the patch is: what the layout has on the left was heard on the right";
}

} // namespace

void follow_plan(Room& room) {
    const std::vector<Speaker>& planned = room.plan.value().speakers;
    const auto entry_of = [&](const MeasuredSpeaker& m) {
        return std::ranges::find(planned, m.heard.channel, &Speaker::channel);
    };
    std::erase_if(room.speakers,
                  [&](const MeasuredSpeaker& m) { return entry_of(m) == planned.end() && m.heard.silent; });
    for (MeasuredSpeaker& measured : room.speakers) {
        const auto entry = entry_of(measured);
        if (entry == planned.end())
            throw Error(fmt::format("output {} was measured, but the layout has no loudspeaker on it",
                                    measured.heard.channel));
        measured.speaker = *entry;
        measured.speaker.ears.reset();
        measured.ambiguous = false;
        measured.confidence = measured.heard.arrival.coherence;
        if (measured.heard.subwoofer && !entry->subwoofer && measured.heard.fault.empty())
            measured.heard.fault =
                fmt::format("loudspeaker {} plays only bass, but the layout does not have it as a subwoofer",
                            measured.heard.channel);
    }
    if (!room.one_microphone)
        compare_directions(room.sound_mains());
}

} // namespace acousma
