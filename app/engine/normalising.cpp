#include "app/engine/normalising.hpp"

#include "audio/core/error.hpp"

#include <fmt/format.h>

namespace acousma {

Loudness loudness_of(const Clip& sound, const Playback& playback, const Progress& progress) {
    constexpr Frames batch = 1 << 15;
    LoudnessMeter meter(playback, sound.rate());
    for (Frames start = 0; start < sound.frames(); start += batch) {
        const auto count = static_cast<std::size_t>(std::min(batch, sound.frames() - start));
        meter.add(sound.read(start, count), 0, count);
        progress.report(static_cast<double>(start) / static_cast<double>(sound.frames()));
    }
    return meter.loudness();
}

Normaliser::Normaliser(SharedClip sound, Playback playback, const Progress& progress)
    : playback_(std::move(playback)), own_(loudness_of(*sound, playback_, progress).integrated),
      limiter_(std::move(sound)) {
    if (own_ == Loudness::silence)
        throw Error("no loudness can be set: the mix is silent, or shorter than 0.4 s");
}

TruePeakLimiter::Limited Normaliser::at(Decibels lufs, Decibels ceiling, const Progress& progress) const {
    constexpr Decibels near_enough{0.03};
    constexpr Decibels most_extra_gain{24};
    constexpr int most_rounds = 12;
    const Decibels highest = lufs - own_ + most_extra_gain;
    // The secant method. A gain also moves quiet passages across the gate, so even a plain one is checked.
    Decibels gain = lufs - own_;
    std::optional<std::pair<Decibels, Decibels>> last; // a gain, and what it gave
    for (int round = 1;; ++round) {
        TruePeakLimiter::Limited limited = limiter_.with_gain(gain, ceiling);
        const Decibels reached =
            loudness_of(*limited.sound, playback_, progress.part(1 - 1.0 / round, 1 - 1.0 / (round + 1)))
                .integrated;
        if (abs(lufs - reached) < near_enough * round)
            return limited;
        if (round == most_rounds || (gain == highest && reached < lufs))
            throw Error(
                fmt::format("{:g} LUFS cannot be reached with peaks under {:g} dBTP; the nearest is {:.1f}",
                            lufs.value, highest_true_peak.value, reached.value));
        const double slope =
            last ? std::clamp((reached - last->second) / (gain - last->first), 0.05, 1.0) : 1;
        last = {gain, reached};
        gain = std::min(gain + (lufs - reached) * (1 / slope), highest);
    }
}

} // namespace acousma
