#include "analysis/calibration/diagnosis.hpp"

#include "analysis/calibration/chain_notes.hpp"
#include "analysis/calibration/equalise.hpp"
#include "analysis/calibration/median.hpp"
#include "spatial/head/head_model.hpp"

namespace acousma {
namespace {

// Round numbers, beyond what the head, the floor and a tape measure account for.
constexpr Decibels level_tolerance{2.5};
constexpr Metres distance_tolerance{0.3};

bool is_sound_main(const MeasuredSpeaker& measured) {
    return measured.heard.fault.empty() && !measured.heard.subwoofer;
}

/// How much weaker the direct sound is at a distance than at a metre.
Decibels spreading_loss(Metres distance) {
    return decibels(std::max(distance.value, 0.1));
}

/// Of each of the mains, its deviation from the others in `quantity`, which takes its index among them.
template <class Quantity>
auto deviations_in(std::size_t count, const Quantity& quantity) {
    std::vector<decltype(quantity(count))> values(count);
    for (std::size_t i = 0; i < count; ++i)
        values[i] = quantity(i);
    return deviations_from_the_others(values);
}

/// Where the plan has each loudspeaker. Without one, all are expected at the median distance.
std::vector<Metres> expected_distances(const Room& room, std::span<const MeasuredSpeaker* const> mains) {
    std::vector<Metres> distances;
    distances.reserve(mains.size());
    for (const MeasuredSpeaker* m : mains)
        distances.push_back(room.plan
                                ? std::ranges::find(room.plan->speakers, m->heard.channel, &Speaker::channel)
                                      ->position.distance
                                : m->speaker.position.distance);
    if (!room.plan)
        std::ranges::fill(distances, median_beside(distances, Metres{}));
    return distances;
}

/// By time of flight, against the median of the others that have no latency of their own.
std::vector<Metres> further_than_expected(std::span<const MeasuredSpeaker* const> mains,
                                          std::span<const Metres> expected) {
    const auto excess = [&](std::size_t i) {
        return Metres{mains[i]->heard.arrival.time.value * speed_of_sound} - expected[i];
    };
    std::vector<Metres> further(mains.size());
    for (std::size_t i = 0; i < mains.size(); ++i) {
        std::vector<Metres> others;
        for (std::size_t j = 0; j < mains.size(); ++j)
            if (j != i && !mains[j]->late)
                others.push_back(excess(j));
        further[i] = excess(i) - median_beside(std::move(others), excess(i));
    }
    return further;
}

/// `further` is by time of flight. A loudspeaker that were really metres further would be quieter too,
/// and one that much nearer, louder.
void judge_place(Diagnosis& diagnosis, const Room& room, Metres expected, Metres further, Decibels louder) {
    const Metres beyond_doubt{room.plan ? 1.5 : 3};
    const Decibels loss = spreading_loss(expected + further) - spreading_loss(expected);
    if (!diagnosis.late && (room.plan || further > Metres{0}) && abs(further) > beyond_doubt &&
        -louder / loss < 0.3)
        diagnosis.late = {further.value / speed_of_sound};
    if (diagnosis.late || !room.plan)
        return;
    if (room.basis == DistanceBasis::planned)
        diagnosis.distance = std::max(expected + further, Metres{0.1});
    if (abs(further) > distance_tolerance)
        diagnosis.too_far = further;
}

void compare_mains(const Room& room, std::span<const MeasuredSpeaker* const> mains,
                   std::span<Diagnosis* const> found) {
    const std::size_t count = mains.size();
    const std::vector<Metres> expected = expected_distances(room, mains);
    const auto levels = deviations_in(count, [&](std::size_t i) { return mains[i]->level; });
    const auto as_expected =
        deviations_in(count, [&](std::size_t i) { return mains[i]->level + spreading_loss(expected[i]); });
    const std::vector<Metres> further = further_than_expected(mains, expected);
    // Two loudspeakers differ from each other, and only the later or weaker is named.
    const bool pair = count == 2;
    for (std::size_t i = 0; i < count; ++i) {
        found[i]->level = levels[i];
        judge_place(*found[i], room, expected[i], pair ? std::max(further[i], Metres{}) : further[i],
                    as_expected[i]);
    }
    const auto as_heard = deviations_in(count, [&](std::size_t i) {
        return mains[i]->level + spreading_loss(found[i]->late ? expected[i] : found[i]->distance);
    });
    // The scale of the distances may be a guess, so a level must be wrong both where it was expected and
    // where it was heard.
    for (std::size_t i = 0; i < count; ++i) {
        const Decibels error = median_beside({as_expected[i], as_heard[i]}, Decibels{});
        if (error < -level_tolerance || (error > level_tolerance && !pair))
            found[i]->level_error = error;
    }
}

/// The lower of two middle values, so that of a pair it is the one that is turned down.
Decibels median_gain(const Room& room) {
    std::vector<Decibels> gains;
    for (const MeasuredSpeaker& measured : room.speakers)
        if (is_sound_main(measured))
            gains.push_back(measured.speaker.gain);
    return gains.empty() ? Decibels{} : median_beside(gains, Decibels{-INFINITY});
}

} // namespace

std::vector<Diagnosis> diagnose(const Inspection& inspection) {
    const Room& room = inspection.room;
    std::vector<Diagnosis> all(room.speakers.size());
    std::vector<const MeasuredSpeaker*> mains;
    std::vector<Diagnosis*> of_mains;
    for (std::size_t i = 0; i < all.size(); ++i) {
        const MeasuredSpeaker& measured = room.speakers[i];
        const bool subwoofer = measured.heard.subwoofer;
        Diagnosis& diagnosis =
            all[i] = {measured.heard.channel, measured.heard.fault, {}, measured.speaker.position.distance};
        if (!diagnosis.fault.empty())
            continue;
        diagnosis.late = measured.late;
        diagnosis.wrong_direction = measured.misplaced;
        if (const auto found = inspection.distortion.find(diagnosis.channel);
            found != inspection.distortion.end() && found->second > (subwoofer ? 3 : 1) * audible_distortion)
            diagnosis.distortion = found->second;
        if (subwoofer) { // its polarity is chosen for the crossover, and a loud one costs nothing
            diagnosis.level = median_gain(room) - measured.speaker.gain;
            diagnosis.level_error =
                diagnosis.level < -level_tolerance ? std::optional(diagnosis.level) : std::nullopt;
            continue;
        }
        diagnosis.reversed = measured.speaker.inverted;
        mains.push_back(&measured);
        of_mains.push_back(&diagnosis);
    }
    compare_mains(room, mains, of_mains);
    for (Diagnosis& diagnosis : all)
        if (inspection.doubts(diagnosis.channel)) {
            diagnosis.in_doubt = true;
            diagnosis.level_error.reset();
            diagnosis.late.reset();
            diagnosis.too_far.reset();
        }
    return all;
}

Headroom headroom_of(const Room& room, std::span<const Diagnosis> diagnoses) {
    const Decibels median = median_gain(room);
    Headroom headroom;
    for (std::size_t i = 0; i < diagnoses.size(); ++i) {
        const Diagnosis& diagnosis = diagnoses[i];
        const Speaker& speaker = room.speakers[i].speaker;
        if (!diagnosis.fault.empty())
            continue;
        if (speaker.gain - median > headroom.lost) {
            headroom.lost = speaker.gain - median;
            headroom.quietest = diagnosis.channel;
        }
        if (!diagnosis.level_error && !diagnosis.too_far)
            headroom.lost_if_mended = std::max(headroom.lost_if_mended, speaker.gain - median);
        headroom.boost = std::max(headroom.boost, peak_gain_of(speaker));
    }
    return headroom;
}

Decibels peak_gain_of(const Speaker& speaker) {
    constexpr std::size_t points = 212; // up to 20 kHz
    return speaker.gain + Decibels{std::ranges::max(equalised(ResponseCurve(points), speaker.equaliser))};
}

} // namespace acousma
