#include "spatial/head/measured_head.hpp"

#include "audio/core/parallel.hpp"
#include "audio/core/samples.hpp"
#include "audio/core/vectorised.hpp"
#include "audio/spectrum/minimum_phase.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

namespace acousma {
namespace {

using Ears = std::vector<std::array<MeasuredHead::Ear, 2>>;

constexpr Seconds kept_before_onset{0.0015};
constexpr Seconds kept_after_onset{0.014};

std::vector<Direction> directions_of(const Hrtf& hrtf) {
    std::vector<Direction> directions;
    directions.reserve(hrtf.measurements.size());
    for (const Hrtf::Measurement& measurement : hrtf.measurements)
        directions.push_back(measurement.direction);
    return directions;
}

float magnitude_of(Complex value) {
    return std::sqrt(std::norm(value)); // std::abs guards against overflow, slowly
}

/// Gives each bin a magnitude, and keeps its phase.
ACOUSMA_VECTORISED void set_magnitudes(std::span<const float> magnitudes,
                                       std::span<Complex> spectrum) noexcept {
    for (std::size_t i = 0; i < spectrum.size(); ++i)
        spectrum[i] *= magnitudes[i] / (magnitude_of(spectrum[i]) + 1e-15F);
}

/// Multiplies bin n by exp(-i n step).
ACOUSMA_VECTORISED void turn_phase(std::span<Complex> spectrum, double step) noexcept {
    constexpr std::size_t run = 16; // a table of this many saves a chain of dependent products
    std::array<Complex, run> near{};
    const std::complex<double> one_step = std::polar(1.0, -step);
    std::complex<double> whole_run = 1;
    for (Complex& phasor : near) {
        phasor = Complex(whole_run);
        whole_run *= one_step;
    }
    std::complex<double> far = 1;
    for (std::size_t first = 0; first < spectrum.size(); first += run, far *= whole_run)
        for (std::size_t i = 0; i < std::min(run, spectrum.size() - first); ++i)
            spectrum[first + i] *= Complex(far) * near[i];
}

/// A size whose bins fall on the grid's if the rates allow, and otherwise lie close enough together for
/// straight lines between them.
std::size_t analysis_size(const Hrtf& hrtf, const FrequencyGrid& grid) {
    const auto kept =
        std::bit_ceil(static_cast<std::size_t>((kept_before_onset + kept_after_onset).value * hrtf.rate));
    return hrtf.rate == grid.rate ? std::lcm(kept, grid.fft_size)
                                  : std::max(4 * kept, std::bit_ceil(grid.fft_size));
}

MeasuredHead::Ear aligned(std::span<const float> response, double rate, const FrequencyGrid& grid, Fft& fft) {
    const double onset = energy_quantile(response, 0.1);
    const auto origin = static_cast<Frames>(onset);
    const auto before = static_cast<Frames>(kept_before_onset.value * rate);
    const auto after = static_cast<Frames>(kept_after_onset.value * rate);
    const auto size = static_cast<Frames>(fft.size());
    std::ranges::fill(fft.time(), 0.0F);
    for (Frames i = -std::min(before, origin); i < std::min(after, std::ssize(response) - origin); ++i) {
        const double fade = smooth_step(6 * (1 - static_cast<double>(i) / static_cast<double>(after)));
        fft.time()[(i + size) % size] = static_cast<float>(response[origin + i] * fade);
    }
    fft.forward();

    MeasuredHead::Ear ear{{onset / rate}, std::vector<Complex>(grid.bins()), {}};
    const double stride = grid.hz(1) * static_cast<double>(size) / rate;
    for (std::size_t bin = 0; bin < grid.bins(); ++bin) {
        const double place = static_cast<double>(bin) * stride;
        if (const auto below = static_cast<std::size_t>(place); below + 1 < fft.bins()) {
            const auto share = static_cast<float>(place - static_cast<double>(below));
            ear.spectrum[bin] = fft.spectrum()[below] * (1 - share) + fft.spectrum()[below + 1] * share;
        }
    }
    turn_phase(ear.spectrum, -2 * pi * grid.hz(1) * (onset - static_cast<double>(origin)) / rate);
    return ear;
}

constexpr double trusted_hz = 170;

/// How much the measured response is used at `hz`, from 0 to 1. Responses of a few milliseconds from a small
/// loudspeaker hold no bass: KEMAR's are 3 dB down at 80 Hz. At those wavelengths a head is no obstacle
/// anyway.
float measured_share(double hz) {
    constexpr double lowest_hz = 80;
    return static_cast<float>(smooth_step((hz - lowest_hz) / (trusted_hz - lowest_hz)));
}

/// Each ear's gain in the bass; their squares sum to 1. One microphone may have been the more sensitive, by
/// 2.7 dB in a head of the LISTEN set. A step from that to equal ears would bend the phase above it.
std::array<float, 2> bass_gains(const Ears& ears, const FrequencyGrid& grid) {
    const auto bin = static_cast<std::size_t>(std::ceil(trusted_hz / grid.hz(1)));
    std::array<float, 2> powers{1e-20F, 1e-20F};
    for (const auto& pair : ears)
        for (std::size_t side = 0; side < 2; ++side)
            powers[side] += std::norm(pair[side].spectrum[bin]);
    return {std::sqrt(powers[0] / (powers[0] + powers[1])), std::sqrt(powers[1] / (powers[0] + powers[1]))};
}

struct CommonFilter {
    std::vector<Complex> response;
    std::vector<Complex> bass; ///< what an ear gets where nothing was measured, in phase with the rest
};

/// One filter for both ears and all directions, which therefore changes no cue. It sets the loudness,
/// equalises if asked to, and removes the phase that the measuring chain added, which often includes a
/// reversed polarity. A source can then cross-fade between its recording and its rendering.
CommonFilter common_filter(const Ears& ears, const FrequencyGrid& grid, bool equalise) {
    std::vector<Complex> sum(grid.bins());
    std::vector<float> power(grid.bins(), 1e-20F);
    for (const auto& pair : ears)
        for (const MeasuredHead::Ear& ear : pair)
            for (std::size_t bin = 0; bin < grid.bins(); ++bin) {
                sum[bin] += ear.spectrum[bin];
                power[bin] += std::norm(ear.spectrum[bin]) / static_cast<float>(ears.size());
            }
    const auto power_at = [&](double hz) {
        return power[std::min<std::size_t>(std::lround(hz / grid.hz(1)), grid.bins() - 2)];
    };
    constexpr int probes = 40; // an equal number to each octave from 200 Hz to 3.2 kHz, which any rate has
    float loudness = 0;
    for (int i = 0; i < probes; ++i)
        loudness += power_at(200 * std::exp2(4.0 * i / probes)) / probes;

    constexpr float most_boost = 100; // in power
    std::vector<float> gains(grid.bins());
    Fft wanted(grid.fft_size);
    const float floor = std::sqrt(loudness) * static_cast<float>(ears.size()) / 100;
    for (std::size_t bin = 0; bin < grid.bins(); ++bin) {
        const float measured = power_at(std::min(grid.hz(bin), 16000.0));
        gains[bin] = 1 / std::sqrt(equalise ? std::max(measured, loudness / most_boost) : loudness);
        wanted.spectrum()[bin] =
            std::lerp(std::numbers::sqrt2_v<float> * static_cast<float>(ears.size()),
                      std::max(magnitude_of(sum[bin]), floor) * gains[bin], measured_share(grid.hz(bin)));
    }
    make_minimum_phase(wanted);
    CommonFilter filter;
    for (std::size_t bin = 0; bin < grid.bins(); ++bin) {
        const float phase = std::arg(wanted.spectrum()[bin]);
        const float share = measured_share(grid.hz(bin));
        filter.response.push_back(std::polar(share * gains[bin], phase - std::arg(sum[bin])));
        filter.bass.push_back(std::polar(1 - share, phase));
    }
    return filter;
}

} // namespace

MeasuredHead::MeasuredHead(const Hrtf& hrtf, const FrequencyGrid& grid)
    : grid_(grid), mesh_(directions_of(hrtf)), ears_(hrtf.measurements.size()) {
    parallel_for(2, [&](std::size_t side) {
        Fft fft(analysis_size(hrtf, grid));
        for (std::size_t m = 0; m < ears_.size(); ++m) {
            Ear& ear = ears_[m][side] = aligned(hrtf.measurements[m].response[side], hrtf.rate, grid, fft);
            ear.delay = ear.delay + hrtf.measurements[m].delays[side];
        }
    });
    const CommonFilter filter = common_filter(ears_, grid, hrtf.equalise);
    const std::array<float, 2> bass = bass_gains(ears_, grid);
    Seconds mean_delay;
    for (const auto& pair : ears_)
        mean_delay = mean_delay + (pair[0].delay + pair[1].delay) * (0.5 / static_cast<double>(ears_.size()));
    for (auto& pair : ears_)
        for (std::size_t side = 0; side < 2; ++side) {
            Ear& ear = pair[side];
            ear.delay = ear.delay - mean_delay;
            ear.magnitude.resize(grid.bins());
            for (std::size_t bin = 0; bin < grid.bins(); ++bin) {
                ear.spectrum[bin] = ear.spectrum[bin] * filter.response[bin] + bass[side] * filter.bass[bin];
                ear.magnitude[bin] = magnitude_of(ear.spectrum[bin]);
            }
        }
}

void MeasuredHead::respond(const Aim& aim, Timing timing, const EarResponses& ears) const noexcept {
    // An imaginary corner of the mesh may stand for a whole ring of measurements. A limited number of them is
    // enough.
    struct Part {
        std::size_t measurement;
        float weight;
    };
    std::array<Part, 512> storage;
    std::size_t count = 0;
    double total = 0;
    mesh_.blend(aim.direction.unit(), [&](std::size_t measurement, double weight) {
        if (count < storage.size()) {
            storage[count++] = {measurement, static_cast<float>(weight)};
            total += weight;
        }
    });
    const auto parts = std::span(storage).first(count);
    std::array<Seconds, 2> delays{};
    for (Part& part : parts) {
        part.weight *= static_cast<float>((1 - aim.spread) / total);
        for (std::size_t side = 0; side < 2; ++side)
            delays[side] = delays[side] + ears_[part.measurement][side].delay * part.weight;
    }
    const Seconds zero = timing == Timing::nearer_ear ? std::min(delays[0], delays[1]) : Seconds{};

    const auto unfocused = static_cast<float>(aim.spread / std::numbers::sqrt2 + 1e-12);
    for (std::size_t side = 0; side < 2; ++side) {
        constexpr std::size_t run = 320;
        for (std::size_t first = 0; first < ears[side].size(); first += run) {
            const auto out = ears[side].subspan(first, std::min(run, ears[side].size() - first));
            std::array<float, run> magnitude{};
            magnitude.fill(unfocused);
            std::ranges::fill(out, Complex(unfocused));
            for (const Part& part : parts) {
                const Ear& ear = ears_[part.measurement][side];
                add_scaled(std::span(ear.spectrum).subspan(first, out.size()), part.weight, out);
                add_scaled(std::span(ear.magnitude).subspan(first, out.size()), part.weight, magnitude);
            }
            set_magnitudes(magnitude, out);
        }
        turn_phase(ears[side], 2 * pi * grid_.hz(1) * (delays[side] - zero).value);
    }
}

} // namespace acousma
