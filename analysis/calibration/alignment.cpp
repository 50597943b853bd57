#include "analysis/calibration/alignment.hpp"

#include "analysis/calibration/equalise.hpp"
#include "analysis/calibration/inspection.hpp"
#include "analysis/calibration/own_ears.hpp"
#include "analysis/calibration/subwoofer.hpp"
#include "audio/core/parallel.hpp"

namespace acousma {
namespace {

void equalise_all(Room& room, std::span<MeasuredSpeaker* const> sound,
                  std::span<MeasuredSpeaker* const> mains, const EqualiserGoal& goal) {
    // Above 1 kHz an ear colours the sound more than a loudspeaker does. That colour must not be undone.
    constexpr double head_hz = 1000;
    constexpr double subwoofer_hz = 200;
    // What lies above the top is left alone, and would stand out from a target that falls.
    const double top_hz = goal.target.points.empty() ? 16000 : 20000;
    room.equalised_to_hz = room.one_microphone || !casts_shadow(mains) ? top_hz : head_hz;
    parallel_for(sound.size(), [&](std::size_t i) {
        MeasuredSpeaker& measured = *sound[i];
        if (!measured.too_noisy_to_equalise())
            measured.speaker.equaliser =
                fit_equaliser(goal.response_of(measured), goal.target,
                              measured.heard.subwoofer ? subwoofer_hz : *room.equalised_to_hz);
    });
}

/// The level of the direct sound after the equaliser, in the same band as `Arrival::level`.
Decibels equalised_level(const MeasuredSpeaker* measured) {
    const ResponseCurve& before = measured->response;
    const ResponseCurve after = equalised(before, measured->speaker.equaliser);
    double power_before = 0;
    double power_after = 0;
    for (std::size_t i = 0; i < before.size(); ++i)
        if (curve_hz(i) >= 300 && curve_hz(i) <= 1700) {
            power_before += std::pow(10, before[i] / 10);
            power_after += std::pow(10, after[i] / 10);
        }
    return measured->level + Decibels{10 * std::log10(power_after / power_before)};
}

void set_polarities(Room& room, std::span<MeasuredSpeaker* const> mains) {
    const Arrival& first = mains.front()->heard.arrival;
    const auto opposes_first = [&](const MeasuredSpeaker* m) {
        return polarity_between(first, m->heard.arrival) < 0;
    };
    const auto opposed = 2 * std::ranges::count_if(mains, opposes_first);
    const bool tie_goes_against = room.one_microphone && leading_polarity(first, 0) < 0;
    const bool first_is_odd = opposed == std::ssize(mains) ? tie_goes_against : opposed > std::ssize(mains);
    bool all_pull = true;
    for (MeasuredSpeaker* m : mains) {
        m->speaker.inverted = opposes_first(m) != first_is_odd;
        all_pull = all_pull && (leading_polarity(m->heard.arrival, 0) < 0) != m->speaker.inverted;
    }
    if (room.one_microphone && all_pull)
        room.inverted_microphone = 0;
}

/// When only some loudspeakers of a planned layout are measured, they must still match the others. So they
/// are all shifted by one gain and one delay towards their planned values, unless that would need a boost or
/// a negative delay.
void match_the_unmeasured(const Room& room, std::span<MeasuredSpeaker* const> sound) {
    std::vector<Decibels> louder;
    std::vector<Seconds> later;
    bool some_left_out = false;
    for (const Speaker& planned : room.plan.value_or(Layout()).mains()) {
        const auto found = std::ranges::find(room.speakers, planned.channel,
                                             [](const MeasuredSpeaker& m) { return m.heard.channel; });
        some_left_out = some_left_out || found == room.speakers.end();
        if (found != room.speakers.end() && found->heard.fault.empty()) {
            louder.push_back(planned.gain - found->speaker.gain);
            later.push_back(planned.delay - found->speaker.delay);
        }
    }
    if (!some_left_out || louder.empty())
        return;
    std::ranges::sort(louder);
    std::ranges::sort(later);
    for (MeasuredSpeaker* m : sound) {
        m->speaker.gain = m->speaker.gain + std::min(louder[louder.size() / 2], Decibels{});
        m->speaker.delay = m->speaker.delay + std::max(later[later.size() / 2], Seconds{});
    }
}

} // namespace

void align(Room& room, const RoomOptions& options) {
    align(room, options, {});
}

void align(Room& room, const RoomOptions& options, const EqualiserGoal& goal) {
    const std::vector<MeasuredSpeaker*> sound = room.sound();
    const std::vector<MeasuredSpeaker*> mains = room.sound_mains();
    if (options.equalise)
        equalise_all(room, sound, mains, goal);
    set_polarities(room, mains);
    for (MeasuredSpeaker* m : mains) {
        m->speaker.gain = -equalised_level(m);
        m->speaker.delay = -m->heard.arrival.time;
    }
    // A layout without bass management is aligned for the crossover that its player most likely has.
    for (MeasuredSpeaker* m : sound)
        if (m->heard.subwoofer) {
            align_subwoofer(*m, mains, room.crossover_hz > 0 ? room.crossover_hz : Layout().crossover_hz);
            if (options.equalise)
                m->speaker.gain = m->speaker.gain + bass_lift(goal.target);
        }

    Decibels highest{-INFINITY};
    Seconds shortest{INFINITY};
    for (const MeasuredSpeaker* m : sound) {
        highest = std::max(highest, m->speaker.gain);
        shortest = std::min(shortest, m->speaker.delay);
    }
    for (MeasuredSpeaker* m : sound) {
        m->speaker.gain = m->speaker.gain - highest;
        m->speaker.delay = m->speaker.delay - shortest;
    }
    match_the_unmeasured(room, sound);
}

} // namespace acousma
