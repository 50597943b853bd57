#include "analysis/rhythm/music_features.hpp"

#include "audio/core/samples.hpp"
#include "audio/filters/resampler.hpp"
#include "audio/spectrum/stft.hpp"

#include <functional>

namespace acousma {
namespace {

using Chroma = MusicFeatures::Chroma;

constexpr std::size_t lead_part = 0;
constexpr std::size_t bass_part = 1;
constexpr std::size_t drum_part = 2;
constexpr std::size_t hops_per_block = 1000;
constexpr std::size_t block_margin = 4096; // frames, to either side

/// Mono at the features' rate, from frame `start`.
std::vector<float> excerpt_of(const SharedClip& clip, Frames start, std::size_t count) {
    std::vector<float> mono(count);
    if (!clip)
        return mono;
    const auto silent = static_cast<std::size_t>(std::max<Frames>(-start, 0));
    Buffer sound(clip->channels(), count);
    ResampledReader(clip, MusicFeatures::rate, std::max<Frames>(start, 0))
        .read(sound, silent, count - silent);
    for (std::size_t c = 0; c < sound.channels(); ++c)
        add_scaled(sound[c], 1 / std::sqrt(static_cast<float>(sound.channels())), mono);
    return mono;
}

/// Scaled so that a sinusoid's peak is its amplitude.
std::vector<float> magnitudes_at(Stft& stft, std::span<const float> sound, std::size_t centre) {
    std::vector<float> magnitudes(stft.bins());
    std::ranges::transform(stft.analyse(sound, static_cast<Frames>(centre - stft.window() / 2)),
                           magnitudes.begin(), [scale = 4 / static_cast<float>(stft.window())](Complex x) {
                               return scale * std::sqrt(std::norm(x));
                           });
    return magnitudes;
}

/// Gives each spectral peak's pitch, as a MIDI note with a fraction, and its amplitude.
void for_each_peak(Stft& stft, std::span<const float> sound, std::size_t centre,
                   const std::function<void(double, double)>& use) {
    const std::vector<float> levels = magnitudes_at(stft, sound, centre);
    const double hz_per_bin = MusicFeatures::rate / static_cast<double>(stft.window());
    for (auto bin = static_cast<std::size_t>(35 / hz_per_bin) + 1;
         bin < static_cast<std::size_t>(2500 / hz_per_bin); ++bin) {
        if (levels[bin] <= levels[bin - 1] || levels[bin] < levels[bin + 1])
            continue;
        const double below = std::log((levels[bin - 1] + 1e-12) / (levels[bin] + 1e-12));
        const double above = std::log((levels[bin + 1] + 1e-12) / (levels[bin] + 1e-12));
        const double exact = static_cast<double>(bin) + (below - above) / (2 * (below + above - 1e-9));
        use(69 + 12 * std::log2(exact * hz_per_bin / 440), levels[bin]);
    }
}

/// What is measured first, at places all over the piece.
struct Overall {
    float level = 1e-9F; // RMS
    double tuning = 0;   // semitones above A = 440 Hz
    double pitched_share = 0;
};

Overall overall_of(const FourParts& parts, Frames length) {
    constexpr Frames places = 120;
    Stft stft(4096);
    std::array<double, 4> energies{};
    std::complex<double> detuning;
    for (Frames place = 0; place < places; ++place)
        for (std::size_t part = 0; part < parts.size(); ++part) {
            const std::vector<float> sound = excerpt_of(parts[part], length * place / places, stft.window());
            energies[part] += energy(sound);
            if (part != bass_part && part != drum_part)
                for_each_peak(stft, sound, stft.window() / 2, [&](double note, double level) {
                    detuning += std::polar(note > 50 ? level : 0, 2 * pi * note);
                });
        }
    const double total = energies[0] + energies[1] + energies[2] + energies[3] + 1e-6;
    return {static_cast<float>(std::sqrt(total / static_cast<double>(places * stft.window()))),
            std::arg(detuning) / (2 * pi), (energies[0] + energies[1] + energies[3]) / total};
}

/// The first bins of bands a sixth of an octave wide, and the end of the last.
std::vector<std::size_t> sixth_octave_edges(std::size_t window) {
    std::vector<std::size_t> edges;
    for (int step = 0; step <= 50; ++step)
        edges.push_back(
            std::lround(30 * std::exp2(step / 6.0) / MusicFeatures::rate * static_cast<double>(window)));
    edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
    return edges;
}

MusicFeatures::Stream stream_of(std::size_t part, double hz) {
    using enum MusicFeatures::Stream;
    if (part != drum_part)
        return part == lead_part ? lead : part == bass_part ? bass : rest;
    return hz < 180 ? kick : hz > 5000 ? cymbals : snare;
}

/// Spectral flux on a compressed scale (Böck and Widmer, 2013), from the frame before to the frame after.
void add_flux(std::size_t part, std::span<const float> sound, std::size_t first, std::size_t count,
              MusicFeatures& features) {
    Stft stft(1024);
    const std::vector<std::size_t> edges = sixth_octave_edges(stft.window());
    std::vector<std::vector<float>> levels(count + 2);
    for (std::size_t t = 0; t < levels.size(); ++t) {
        const std::vector<float> bins =
            magnitudes_at(stft, sound, block_margin + t * MusicFeatures::hop - MusicFeatures::hop);
        for (std::size_t band = 0; band + 1 < edges.size(); ++band) {
            const auto level = static_cast<float>(
                std::sqrt(energy(std::span(bins).subspan(edges[band], edges[band + 1] - edges[band]))));
            levels[t].push_back(std::log1p(100 * level));
            if (part == bass_part && t >= 1 && t <= count)
                features.bass_level[first + t - 1] += level;
        }
    }
    for (std::size_t band = 0; band + 1 < edges.size(); ++band) {
        std::vector<float>& flux =
            features.flux[stream_of(part, static_cast<double>(edges[band] * MusicFeatures::rate) / 1024)];
        for (std::size_t t = 0; t < count; ++t)
            flux[first + t] += std::max(levels[t + 2][band] - levels[t][band], 0.0F);
    }
}

void add_chroma(std::size_t part, std::span<const float> sound, std::size_t count, double tuning,
                std::vector<Chroma>& chroma) {
    Stft stft(part == bass_part ? 8192 : 4096);
    const double highest = part == bass_part ? 57 : 90;
    for (std::size_t t = 0; t < count; t += MusicFeatures::hops_per_chroma) {
        Chroma& classes = chroma.emplace_back();
        for_each_peak(stft, sound, block_margin + t * MusicFeatures::hop, [&](double heard, double level) {
            if (const double note = heard - tuning; note < highest)
                classes[std::lround(note) % 12] +=
                    static_cast<float>(std::sqrt(level) * square(std::cos(pi * note)));
        });
    }
}

void add_attack_powers(std::span<const float> whole, std::size_t count, std::vector<float>& powers) {
    for (std::size_t start = block_margin; start < block_margin + count * MusicFeatures::hop;
         start += MusicFeatures::fine_hop) {
        float& power = powers.emplace_back();
        for (std::size_t i = start; i < start + MusicFeatures::fine_hop; ++i)
            power += square(whole[i] - whole[i - 1]);
    }
}

} // namespace

MusicFeatures music_features(const FourParts& parts, const Progress& progress) {
    Frames length = 0;
    for (const SharedClip& part : parts)
        length = std::max(length, part ? frames_at(*part, MusicFeatures::rate) : 0);
    const Overall overall = overall_of(parts, length);
    const std::size_t frames = length / MusicFeatures::hop + 1;
    MusicFeatures features;
    features.pitched_share = overall.pitched_share;
    features.flux.fill(features.bass_level = std::vector<float>(frames));
    const std::array<std::vector<Chroma>*, 4> chromas{&features.melody, &features.bass_line, nullptr,
                                                      &features.harmony};
    for (std::size_t first = 0; first < frames; first += hops_per_block) {
        progress.report(static_cast<double>(first) / static_cast<double>(frames));
        const std::size_t count = std::min(hops_per_block, frames - first);
        std::vector<float> whole(count * MusicFeatures::hop + 2 * block_margin);
        for (std::size_t part = 0; part < parts.size(); ++part) {
            std::vector<float> sound = excerpt_of(
                parts[part], static_cast<Frames>(first * MusicFeatures::hop - block_margin), whole.size());
            apply_ramp(1 / overall.level, 1 / overall.level, sound);
            add_scaled(sound, 1, whole);
            add_flux(part, sound, first, count, features);
            if (chromas[part] != nullptr)
                add_chroma(part, sound, count, overall.tuning, *chromas[part]);
        }
        add_attack_powers(whole, count, features.attack_powers);
    }
    return features;
}

} // namespace acousma
