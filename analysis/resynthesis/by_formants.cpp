#include "analysis/notes/notes.hpp"
#include "analysis/resynthesis/formants.hpp"
#include "analysis/resynthesis/resynthesis.hpp"
#include "analysis/sinusoids/predictors.hpp"
#include "audio/core/samples.hpp"
#include "audio/spectrum/stft.hpp"

#include <numeric>

namespace acousma {
namespace {

/// The amplitudes of a frame's harmonics of `new_hz`, under the envelope that those of `hz` have.
std::vector<double> harmonics_in(const Stft& stft, std::span<const Complex> spectrum, int rate, double hz,
                                 double new_hz) {
    const auto window = static_cast<double>(stft.window());
    std::vector<double> powers(static_cast<std::size_t>(rate / 2.0 / hz) + 2);
    for (std::size_t bin = 0; bin < spectrum.size(); ++bin)
        powers[std::lround(static_cast<double>(bin) * rate / window / hz)] +=
            std::norm(spectrum[bin]) * 4 / (0.375 * square(window));
    powers[0] = powers[1];
    std::vector<double> amplitudes;
    for (int rank = 1; (rank + 4) * new_hz < rate / 2.0; ++rank) { // with room for the sidebands of FM
        const double place = rank * new_hz / hz;
        const auto below = static_cast<std::size_t>(place);
        // Fewer harmonics must each be stronger.
        amplitudes.push_back(std::sqrt(new_hz / hz) * std::lerp(std::sqrt(powers[below]),
                                                                std::sqrt(powers[below + 1]),
                                                                place - std::floor(place)));
    }
    return amplitudes;
}

/// Source-filter synthesis: a harmonic comb through the all-pole filter that linear prediction fits to
/// `heard`, scaled to the power of `amplitudes`.
void add_filtered(std::span<const float> heard, std::size_t order, std::span<const double> amplitudes,
                  double turns_per_frame, std::span<const double> turns, std::span<float> out) {
    std::vector<double> tapered(heard.size());
    for (std::size_t n = 0; n < heard.size(); ++n)
        tapered[n] =
            heard[n] * std::sin(pi * (static_cast<double>(n) + 0.5) / static_cast<double>(heard.size()));
    std::vector<double> filter = burg_filter(tapered, order);
    for (std::size_t k = 0; k < filter.size();
         ++k) // bandwidth expansion, so that no pole rings past the run-up
        filter[k] *= std::exp(-5.0 * static_cast<double>(k) / static_cast<double>(turns.size() - out.size()));
    const auto count = static_cast<int>(amplitudes.size());
    double passed = 1e-30;
    for (int rank = 1; rank <= count; ++rank) {
        const std::complex<double> turn = std::polar(1.0, 2 * pi * rank * turns_per_frame);
        passed += 1 / std::norm(std::accumulate(
                          filter.begin(), filter.end(), std::complex<double>(),
                          [turn](std::complex<double> sum, double term) { return sum * turn + term; }));
    }
    const double gain =
        std::sqrt(std::inner_product(amplitudes.begin(), amplitudes.end(), amplitudes.begin(), 0.0) / passed);
    std::vector<double> made(filter.size());
    for (const double turn : turns)
        made.push_back(gain * harmonic_comb(turn, count) -
                       std::inner_product(filter.begin() + 1, filter.end(), made.rbegin(), 0.0));
    std::ranges::transform(std::span(made).last(out.size()), out.begin(),
                           [](double value) { return static_cast<float>(value); });
}

} // namespace

/// Each frame is modelled by itself, and fades into the next. All follow one phase of the fundamental, so
/// their harmonics add up in the fade.
Buffer by_formants(const Buffer& mono, int rate, const Resynthesis& how, const Progress& progress) {
    const SharedClip clip = clip_in_memory(mono, rate);
    std::vector<NoteFrame> notes = notes_of(*clip, progress.part(0, 0.5));
    notes.emplace_back();
    const Frames hop = rate / 100;
    const double per_hz = std::exp2(how.semitones / 12) / rate;
    const auto glide = [&](std::size_t from, std::size_t to) { // in turns a frame, for each frame
        return to < notes.size() && from < to && notes[from].hz > 0 && notes[to].hz > 0
                   ? (notes[to].hz - notes[from].hz) * per_hz / static_cast<double>(hop)
                   : 0;
    };
    Stft stft(nearest_power_of_two(0.046 * rate));
    const auto window = static_cast<Frames>(stft.window());
    Buffer made(1, mono.frames());
    double phase = 0;
    std::vector<double> turns(4 * hop); // the first half is the filter's run-up
    for (std::size_t t = 0; t < notes.size(); ++t) {
        progress.report(0.5 + 0.5 * static_cast<double>(t) / static_cast<double>(notes.size()));
        const Frames centre = static_cast<Frames>(t) * hop;
        Buffer frame = clip->read(centre - hop, 2 * hop);
        if (const double speed = notes[t].hz * per_hz; speed > 0) {
            for (Frames n = -3 * hop; n < hop; ++n) {
                const auto x = static_cast<double>(n);
                turns[n + 3 * hop] =
                    phase + x * (speed + x / 2 * (n < 0 ? glide(t - 1, t) : glide(t, t + 1)));
            }
            phase = std::fmod(turns.back() + speed + glide(t, t + 1) * static_cast<double>(hop), 1);
            const std::vector<double> amplitudes = harmonics_in(
                stft, stft.analyse(mono[0], centre - window / 2), rate, notes[t].hz, speed * rate);
            frame.silence();
            const auto play = [&](const auto& formants) {
                for (const auto& formant : formants)
                    formant.add_to(std::span(turns).last(2 * hop), frame[0]);
            };
            if (how.model == SoundModel::fm)
                play(fit_fm_formants(amplitudes, how.formants));
            else if (how.model == SoundModel::summation)
                play(fit_summed_formants(amplitudes, how.formants));
            else
                add_filtered(clip->read(centre - window / 2, window)[0], 2 * how.formants, amplitudes, speed,
                             turns, frame[0]);
        }
        for (Frames n = std::max(-hop, -centre); n < std::min(hop, std::ssize(made[0]) - centre); ++n)
            made[0][centre + n] +=
                frame[0][n + hop] * (1 - static_cast<float>(std::abs(n)) / static_cast<float>(hop));
    }
    return made;
}

} // namespace acousma
