#include "analysis/damped/damped.hpp"
#include "analysis/resynthesis/resynthesis.hpp"
#include "audio/core/parallel.hpp"

namespace acousma {
namespace {

/// A term, and the phase by which its transposed copy is ahead of it: phi of equation 14 in Badeau and others
/// (2002).
struct ShiftedTerm {
    Peak term;
    double shift = 0;    // radians
    double shift_hz = 0; // how fast that grows
};

/// Equation 15, with terms matched to the previous frame's by frequency. Poles less than `bin_hz` apart model
/// the modulation of one partial, and may nearly cancel each other. So they share the shift of the strongest.
std::vector<ShiftedTerm> shifted(std::vector<Peak> terms, std::span<const ShiftedTerm> earlier, double ratio,
                                 Seconds hop, double bin_hz) {
    std::ranges::sort(terms, std::greater(), &Peak::amplitude);
    std::vector<ShiftedTerm> result;
    for (const Peak& term : terms) {
        const auto is_near = [&](const ShiftedTerm& other) {
            return std::abs(other.term.hz - term.hz) < bin_hz;
        };
        ShiftedTerm next{term, 0, (ratio - 1) * term.hz};
        if (const auto leader = std::ranges::find_if(result, is_near); leader != result.end())
            next = {term, leader->shift, leader->shift_hz};
        else if (const auto last = std::ranges::find_if(earlier, is_near); last != earlier.end())
            next.shift =
                std::remainder(last->shift + pi * (last->shift_hz + next.shift_hz) * hop.value, 2 * pi);
        result.push_back(next);
    }
    return result;
}

/// Adds the terms to `out` for one hop each way from `centre`, under a Hann window.
void add_terms(std::span<const ShiftedTerm> terms, int rate, Frames centre, Frames hop,
               std::span<float> out) {
    const double back = duration_of(hop, rate).value;
    std::vector<Peak> moved;
    for (const auto& [term, shift, shift_hz] : terms)
        moved.push_back({term.hz + shift_hz, term.amplitude * std::exp(-term.growth * back),
                         term.phase + shift - 2 * pi * (term.hz + shift_hz) * back, term.growth});
    const Buffer sound = synthesise_damped(moved, rate, 2 * hop);
    for (Frames n = std::max(-hop, -centre); n < std::min(hop, std::ssize(out) - centre); ++n)
        out[centre + n] +=
            sound[0][n + hop] *
            static_cast<float>(square(std::cos(pi / 2 * static_cast<double>(n) / static_cast<double>(hop))));
}

} // namespace

Buffer by_damped_sinusoids(std::span<const float> sound, int rate, double semitones,
                           const Progress& progress) {
    constexpr std::size_t most_terms = 40;
    constexpr std::size_t run = 32; // frames through which one subspace is tracked
    const std::size_t window = nearest_power_of_two(0.046 * rate);
    const auto hop = static_cast<Frames>(window / 4);
    std::vector<std::vector<Peak>> frames(sound.size() / hop + 2);
    // With silence round it, the first and the last frame are like any other.
    std::vector<float> padded(sound.size() + 3 * window);
    std::ranges::copy(sound, &padded[window]);
    parallel_for((frames.size() + run - 1) / run, [&](std::size_t task) {
        DampedAnalyser analyser(rate);
        for (std::size_t t = task * run; t < std::min(frames.size(), (task + 1) * run); ++t) {
            progress.report(static_cast<double>(task * run) / static_cast<double>(frames.size()));
            frames[t] = analyser.peaks_at(padded, static_cast<Frames>(window + t * hop), window, most_terms);
        }
    });
    Buffer made(1, sound.size());
    std::vector<ShiftedTerm> terms;
    for (Frames centre = 0; const std::vector<Peak>& frame : frames) {
        terms = shifted(frame, terms, std::exp2(semitones / 12), duration_of(hop, rate),
                        1.5 * rate / static_cast<double>(window));
        add_terms(terms, rate, centre, hop, made[0]);
        centre += hop;
    }
    return made;
}

} // namespace acousma
