#include "analysis/notes/notes.hpp"

#include "analysis/notes/grouping.hpp"
#include "analysis/notes/pitch.hpp"
#include "analysis/sinusoids/analyse_partials.hpp"
#include "audio/core/samples.hpp"
#include "audio/spectrum/stft.hpp"

namespace acousma {
namespace {

std::vector<NoteFrame> notes_in(std::span<const float> sound, int rate, std::size_t hop) {
    Stft stft(nearest_power_of_two(0.093 * rate));
    const double hz_per_bin = rate / static_cast<double>(stft.window());
    Table<float> powers(sound.size() / hop, std::min<std::size_t>(stft.bins(), 400));
    for (std::size_t t = 0; t < powers.rows(); ++t)
        std::ranges::transform(
            stft.analyse(sound, static_cast<Frames>(t * hop - stft.window() / 2)).first(powers.columns()),
            powers[t].begin(), [](Complex x) { return std::norm(x); });
    const std::vector<Pitch> pitch = track_pitch(powers, powers.columns(), hz_per_bin, {40, 1700});
    const Partials partials =
        analyse_partials(sound, rate, {.tracker = Tracker::mq, .window = Seconds{0.04}, .refinements = 0});
    const std::vector<float> births =
        onset_measure(partials, duration_of(static_cast<Frames>(hop), rate), powers.rows());

    std::vector<NoteFrame> frames(powers.rows());
    for (std::size_t t = 0; t < frames.size(); ++t)
        frames[t].level = decibels(std::sqrt(energy(sound.subspan(t * hop, hop)) / static_cast<double>(hop)));
    const Decibels least_level =
        std::max(std::ranges::max(frames, {}, &NoteFrame::level).level - Decibels{40}, Decibels{-80});

    constexpr std::size_t apart = 6; // two onsets nearer than this are one
    std::vector<float> strength(frames.size());
    for (std::size_t t = apart; t + apart < frames.size(); ++t) {
        const auto loudest = [&](std::size_t first) {
            return std::ranges::max(std::span(frames).subspan(first, 3), {}, &NoteFrame::level).level;
        };
        // Partials are born in a dying sound too, so the level must not be falling fast.
        if (const Decibels rise = loudest(t + 2) - loudest(t - 5);
            loudest(t + 2) > least_level && rise > Decibels{-6})
            strength[t] =
                std::min(births[t], 1.0F) + static_cast<float>(std::clamp(rise.value, -6.0, 20.0) / 40);
    }
    for (std::size_t t = apart; t + apart < frames.size(); ++t) {
        const auto around = std::span(strength).subspan(t - apart, 2 * apart + 1);
        frames[t].onset = strength[t] > 0.5 && std::ranges::max_element(around) == around.begin() + apart;
        frames[t].hz = pitch[t].salience > 0.2 && frames[t].level > least_level ? pitch[t].hz : 0;
    }
    return frames;
}

} // namespace

std::vector<NoteFrame> notes_of(const Clip& clip, const Progress& progress) {
    constexpr Frames block = 2000;
    constexpr Frames margin = 50;
    const Frames hop = clip.rate() / 100;
    const Frames count = (clip.frames() + hop - 1) / hop;
    std::vector<NoteFrame> frames;
    for (Frames first = 0; first < count; first += block) {
        progress.report(static_cast<double>(first) / static_cast<double>(count));
        const Frames kept = std::min(block, count - first);
        const auto found =
            notes_in(mono_of(clip, (first - margin) * hop, (kept + 2 * margin) * hop)[0], clip.rate(), hop);
        for (Frames t = 0; t < kept; ++t)
            frames.emplace_back(found[margin + t]).time = duration_of((first + t) * hop, clip.rate());
    }
    return frames;
}

} // namespace acousma
