#include "analysis/calibration/verification.hpp"

#include "analysis/calibration/median.hpp"
#include "analysis/calibration/seats.hpp"

namespace acousma {

Verification verify(const SeatTake& take, const RoomOptions& options, const TargetCurve& target) {
    ExaminedTake examined =
        examine_take(take, take.version, {options.swap_ears, true, {}, options.correction});
    // Above 1 kHz an ear colours the sound more than a loudspeaker does.
    Verification left{.speakers = {},
                      .notes = std::move(examined.notes),
                      .highest_hz = examined.speakers.front().by_one_microphone ? 8000.0 : 1000.0};
    std::vector<Residual*> sound;
    std::vector<Decibels> levels;
    std::vector<Seconds> times;
    left.speakers.reserve(examined.speakers.size());
    for (SpeakerMeasurement& heard : examined.speakers) {
        if (heard.sounds_like) // aligned twins do
            heard.fault.clear();
        Residual& residual = left.speakers.emplace_back(Residual{heard});
        if (!heard.fault.empty())
            continue;
        residual.response = smoothed_response(*heard.whole, heard.arrival.time);
        residual.from_target = deviation_from(target, residual.response, left.lowest_hz, left.highest_hz);
        sound.push_back(&residual);
        levels.push_back(heard.arrival.level);
        times.push_back(heard.arrival.time);
    }
    levels = deviations_from_the_others(levels);
    times = deviations_from_the_others(times);
    const auto opposes_first = [&](const Residual* r) {
        return polarity_between(sound.front()->heard.arrival, r->heard.arrival) < 0;
    };
    const bool first_is_odd = 2 * std::ranges::count_if(sound, opposes_first) > std::ssize(sound);
    for (std::size_t i = 0; i < sound.size(); ++i) {
        sound[i]->level = levels[i];
        sound[i]->time = times[i];
        sound[i]->reversed = opposes_first(sound[i]) != first_is_odd;
    }
    return left;
}

Decibels deviation_from(const TargetCurve& target, const ResponseCurve& curve, double low_hz,
                        double high_hz) {
    ResponseCurve errors = against_target(curve, target);
    const Decibels mean = mean_level(errors, low_hz, high_hz);
    for (double& error : errors)
        error = square(error - mean.value);
    return {std::sqrt(mean_level(errors, low_hz, high_hz).value)};
}

} // namespace acousma
