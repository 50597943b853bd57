#include "analysis/notes/transcription.hpp"

#include "audio/core/samples.hpp"

#include <complex>
#include <numeric>

namespace acousma {
namespace {

constexpr std::size_t note_states = 100; // 0 is a rest
constexpr std::size_t shortest_note = 6; // frames

/// In semitones above A = 440 Hz. It leans to 0 where the notes disagree.
double tuning_of(std::span<const NoteFrame> frames) {
    std::complex<double> sum;
    constexpr std::size_t cycle = 17; // frames of a vibrato, whose middle is what counts
    for (; frames.size() >= cycle; frames = frames.subspan(1)) {
        const auto [low, high] = std::ranges::minmax(frames.first(cycle), {}, &NoteFrame::hz);
        if (low.hz > 0 && high.hz < 1.12 * low.hz)
            sum += 0.1 + std::polar(1.0, 2 * pi * note_number(std::sqrt(low.hz * high.hz)));
    }
    return std::arg(sum) / (2 * pi);
}

/// The Viterbi search for each frame's note. A change costs as much as 70 ms of a wrong note.
std::vector<std::size_t> note_path(std::span<const NoteFrame> frames) {
    constexpr double cost_of_change = 7;
    const double tuning = tuning_of(frames);
    std::vector<double> costs(note_states);
    std::vector<std::array<std::uint8_t, note_states>> previous(frames.size());
    for (std::size_t t = 0; t < frames.size(); ++t) {
        const auto best = std::ranges::min_element(costs);
        const auto cheapest = static_cast<std::size_t>(best - costs.begin());
        const double changed = *best + cost_of_change;
        const double pitch = frames[t].hz > 0 ? note_number(frames[t].hz) - tuning : 0;
        for (std::size_t state = 0; state < note_states; ++state) {
            previous[t][state] = static_cast<std::uint8_t>(changed < costs[state] ? cheapest : state);
            const double misfit =
                state == 0 && pitch > 0
                    ? 0.9
                    : std::min(std::abs(pitch - static_cast<double>(state)), pitch > 0 ? 1 : 1.5);
            costs[state] = std::min(costs[state], changed) + misfit;
        }
    }
    std::vector<std::size_t> path(frames.size());
    std::size_t state = std::ranges::min_element(costs) - costs.begin();
    for (std::size_t t = frames.size(); t-- > 0; state = previous[t][state])
        path[t] = state;
    return path;
}

/// Whether a note is played again at frame `t`: its level has a deep, short dip there.
bool is_restruck(std::span<const double> levels, std::size_t t) {
    constexpr std::size_t reach = 10;
    constexpr double least_dip_db = 6;
    if (t < reach || t + reach >= levels.size())
        return false;
    const auto around = levels.subspan(t - reach, 2 * reach + 1);
    return std::ranges::min_element(around) == around.begin() + reach &&
           std::ranges::max(around.last(reach)) > levels[t] + least_dip_db &&
           std::ranges::max(around.first(reach)) > levels[t] + least_dip_db / 3;
}

/// In decibels, over 30 ms, which holds a period of the lowest note.
std::vector<double> smooth_levels(std::span<const NoteFrame> frames) {
    std::vector<double> levels;
    for (std::size_t t = 0; t < frames.size(); ++t) {
        double power = 1e-12;
        for (const std::size_t near :
             {t - std::min<std::size_t>(t, 1), t, std::min(t + 1, frames.size() - 1)})
            power += square(amplitude(frames[near].level)) / 3;
        levels.push_back(10 * std::log10(power));
    }
    return levels;
}

} // namespace

std::vector<Note> transcribed(std::span<const NoteFrame> frames) {
    const std::vector<std::size_t> path = note_path(frames);
    std::vector<Note> notes;
    for (std::size_t first = 0, end = 0; first < frames.size(); first = end) {
        while (end < frames.size() && path[end] == path[first])
            ++end;
        const auto held = frames.subspan(first, end - first);
        if (path[first] == 0 || held.size() < shortest_note)
            continue;
        const Seconds step = held[1].time - held[0].time;
        const std::vector<double> levels = smooth_levels(held);
        for (std::size_t start = 0, t = 1; t <= held.size(); ++t)
            if (t == held.size() || is_restruck(levels, t)) {
                notes.push_back({held[start].time,
                                 held[t - 1].time + step,
                                 static_cast<int>(path[first]),
                                 {std::ranges::max(std::span(levels).subspan(start, t - start))}});
                start = t;
            }
    }
    return notes;
}

double momentary_pitch(std::span<const float> sound, int rate) {
    constexpr double lowest_hz = 40;
    constexpr double highest_hz = 1400;
    constexpr double most_aperiodicity = 0.15;
    const std::size_t step = std::max(rate / 12000, 1);
    std::vector<float> slow;
    for (auto from = sound.begin(); from + static_cast<std::ptrdiff_t>(step) <= sound.end();
         from += static_cast<std::ptrdiff_t>(step))
        slow.push_back(std::accumulate(from, from + static_cast<std::ptrdiff_t>(step), 0.0F));
    const double slow_rate = rate / static_cast<double>(step);
    const std::size_t lags = std::min(static_cast<std::size_t>(slow_rate / lowest_hz), slow.size() / 2);
    if (energy(sound) < 1e-6 * static_cast<double>(sound.size()))
        return 0;
    std::vector<double> differences(lags, 1); // each over the mean of those up to it
    double total = 1e-12;
    for (std::size_t lag = 1; lag < lags; ++lag) {
        std::vector<float> change(slow.begin(), slow.end() - static_cast<std::ptrdiff_t>(lags));
        add_scaled(std::span(slow).subspan(lag, change.size()), -1, change);
        const double difference = energy(change);
        differences[lag] = difference * static_cast<double>(lag) / (total += difference);
        if (const double least = differences[lag - 1];
            least < most_aperiodicity && differences[lag] > least) {
            const double before = differences[lag - 2];
            const double hz =
                slow_rate / (static_cast<double>(lag - 1) +
                             (before - differences[lag]) / (2 * (before + differences[lag] - 2 * least)));
            return hz < highest_hz ? hz : 0;
        }
    }
    return 0;
}

} // namespace acousma
