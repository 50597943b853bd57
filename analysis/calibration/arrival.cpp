#include "analysis/calibration/arrival.hpp"

#include "analysis/calibration/reverberation.hpp"
#include "audio/core/samples.hpp"
#include "spatial/head/head_model.hpp"

#include <complex>

namespace acousma {
namespace {

constexpr Seconds kept_before{0.002};

/// The Fourier transform at `hz` of the response, windowed from just before `onset` to `length` after it.
std::complex<double> windowed(std::span<const float> response, double rate, Seconds onset, Seconds length,
                              double hz) {
    constexpr double rise = 0.0007;
    const auto first = std::max<Frames>(0, static_cast<Frames>((onset.value - rise) * rate));
    const auto end =
        std::min<Frames>(std::ssize(response), static_cast<Frames>((onset + length).value * rate));
    const std::complex<double> step = std::polar(1.0, -2 * pi * hz / rate);
    std::complex<double> turn =
        std::polar(1.0, -2 * pi * hz * (static_cast<double>(first) / rate - onset.value));
    std::complex<double> sum;
    for (Frames i = first; i < end; ++i, turn *= step) {
        const double time = static_cast<double>(i) / rate - onset.value;
        sum += turn * (response[i] * smooth_step(2 * (1 + time / rise)) *
                       smooth_step(2.5 * (1 - time / length.value)));
    }
    return sum;
}

/// Finds the sine of the azimuth at which the mean head's interaural phases best match the direct sound's.
void fit_direction(const Buffer& response, Seconds onset, Arrival& arrival) {
    constexpr Seconds direct{0.003}; // before the floor's reflection, even on a high chair
    struct Cue {
        HeadCues head;
        double phase;
        double weight;
    };
    std::vector<Cue> cues;
    double total = 0;
    for (int hz = 400; hz <= std::min(3500.0, 0.38 * arrival.rate); hz += 50) {
        const auto ear = [&](std::size_t side) {
            return windowed(response[side], arrival.rate, onset, direct, hz);
        };
        cues.push_back({head_cues(hz), std::arg(ear(0) * std::conj(ear(1))), 1.0 / hz});
        total += cues.back().weight;
    }
    for (int step = -600; step <= 600; ++step) {
        const double sine = step / 500.0;
        double agreement = 0;
        for (const Cue& cue : cues)
            agreement += cue.weight * std::cos(cue.phase - cue.head.phase(sine)) / total;
        if (agreement > arrival.coherence) {
            arrival.coherence = agreement;
            arrival.sine = sine;
        }
    }
}

double band_power(const Buffer& response, double rate, Seconds onset, Seconds length, double lowest_hz,
                  double octaves) {
    constexpr int probes = 12;
    double power = 1e-30;
    for (int i = 0; i < probes; ++i)
        for (std::size_t side = 0; side < 2; ++side)
            power += std::norm(windowed(response[side], rate, onset, length,
                                        lowest_hz * std::exp2(octaves * (i + 0.5) / probes)));
    return power / probes;
}

} // namespace

double noise_before(std::span<const float> response) {
    std::vector<float> early(response.size() / 8);
    std::ranges::transform(response.first(early.size()), early.begin(), [](float x) { return std::abs(x); });
    std::ranges::nth_element(early, early.begin() + std::ssize(early) / 2);
    return early[early.size() / 2] / 0.6745 + 1e-12;
}

Seconds onset_in(std::span<const float> response, double rate) {
    // Find the first sample well above the noise. The onset is then the time by which 15% of that arrival's
    // energy has come, which depends little on the rate or the direction.
    const double threshold =
        std::min<double>(std::max(0.15 * peak(response), 6 * noise_before(response)), peak(response));
    const auto first =
        std::ranges::find_if(response, [&](float x) { return std::abs(x) >= threshold; }) - response.begin();
    const auto from = std::max<Frames>(0, first - static_cast<Frames>(0.0005 * rate));
    const auto part = response.subspan(
        from, std::min<Frames>(static_cast<Frames>(0.0012 * rate), std::ssize(response) - from));
    return {(static_cast<double>(from) + energy_quantile(part, 0.15)) / rate};
}

Arrival measure_arrival(const Buffer& response, double rate) {
    Arrival arrival;
    arrival.rate = rate;
    for (std::size_t side = 0; side < 2; ++side) {
        arrival.peak[side] = decibels(peak(response[side]));
        arrival.clarity[side] = arrival.peak[side] - decibels(noise_before(response[side]));
    }
    std::vector<float> both(response.frames());
    std::ranges::transform(response[0], response[1], both.begin(),
                           [](float l, float r) { return std::abs(l) > std::abs(r) ? l : r; });
    const Seconds first = onset_in(both, rate);
    fit_direction(response, first, arrival);

    const double sideways = std::min(std::abs(arrival.sine), 1.0);
    // The nearer ear hears it sooner than the centre would, by a little more than the head's radius.
    arrival.time = first + Seconds{1.15 * sideways * head_radius.value / speed_of_sound};
    // Below 2 kHz two ears together get the same from front and back, and a little more from the side.
    arrival.level = Decibels{10 * std::log10(band_power(response, rate, first, {0.005}, 300, 2.5)) -
                             2 * square(sideways)};
    arrival.reverberation = reverberation_time(response, rate, first);
    for (std::size_t band = 0; band < Arrival::bands && Arrival::band_hz(band) < 0.35 * rate; ++band)
        arrival.spectrum_db.push_back(static_cast<float>(
            10 *
            std::log10(band_power(response, rate, first, {0.03}, Arrival::band_hz(band) * 0.89, 1.0 / 3))));

    arrival.response = Buffer(2, static_cast<std::size_t>(0.03 * rate));
    const auto from = static_cast<std::size_t>(std::max(0.0, (first - kept_before).value * rate));
    copy_frames(response, from, arrival.response, 0,
                std::min(arrival.response.frames(), response.frames() - from));
    return arrival;
}

int leading_polarity(const Arrival& arrival, std::size_t side) {
    // The threshold is high enough to skip the ripple that band-limiting puts before a peak.
    const auto direct =
        arrival.response[side].first(static_cast<std::size_t>(2 * kept_before.value * arrival.rate));
    const float threshold = 0.4F * peak(direct);
    return *std::ranges::find_if(direct, [&](float x) { return std::abs(x) >= threshold; }) < 0 ? -1 : 1;
}

double polarity_between(const Arrival& a, const Arrival& b) {
    // Only low frequencies are compared, where a small error in the onset cannot reverse the phase.
    const auto near_ear = [](const Arrival& arrival, double hz) {
        return windowed(arrival.response[arrival.sine >= 0 ? 0 : 1], arrival.rate, kept_before, {0.004}, hz);
    };
    double agreement = 0;
    for (int hz = 300; hz <= 1000; hz += 100)
        agreement += std::cos(std::arg(near_ear(a, hz) * std::conj(near_ear(b, hz))));
    return agreement;
}

} // namespace acousma
