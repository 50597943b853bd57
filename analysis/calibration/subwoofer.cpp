#include "analysis/calibration/subwoofer.hpp"

#include "analysis/calibration/band_pass.hpp"
#include "analysis/calibration/equalise.hpp"
#include "audio/core/samples.hpp"

namespace acousma {
namespace {

constexpr double bass_hz = 150;

/// A band of a response, scaled so that a pure impulse would keep its peak.
Buffer band_at_full_height(const Buffer& response, double rate, double low_hz, double high_hz) {
    Buffer impulse(1, static_cast<std::size_t>(0.02 * rate));
    impulse[0][0] = 1;
    const float gain = 1 / peak(band_passed(impulse, rate, low_hz, high_hz)[0]);
    Buffer band = band_passed(response, rate, low_hz, high_hz);
    apply_ramp(gain, gain, band.samples());
    return band;
}

/// The spectrum at `frequencies` of the first tenth of a second of a loudspeaker's response, summed over the
/// microphones and after its equaliser. Phase is relative to its arrival.
std::vector<std::complex<double>> bass_spectrum(const MeasuredSpeaker& measured,
                                                std::span<const double> frequencies) {
    constexpr Seconds before{0.04};
    const ImpulseResponse& impulse = *measured.heard.whole;
    const Seconds arrival = measured.heard.arrival.time;
    const Buffer cut = impulse.excerpt(arrival - before, {0.02}, arrival + Seconds{0.12}, {0.06});
    std::vector<std::complex<double>> spectrum;
    for (const double hz : frequencies) {
        const std::complex<double> step = std::polar(1.0, -2 * pi * hz / impulse.rate);
        std::complex<double> turn = std::polar(1.0, 2 * pi * hz * before.value);
        std::complex<double> sum;
        for (std::size_t i = 0; i < cut.frames(); ++i, turn *= step)
            sum += turn * static_cast<double>(cut[0][i] + cut[cut.channels() - 1][i]);
        spectrum.push_back(sum * response_of(measured.speaker.equaliser, hz, equaliser_rate));
    }
    return spectrum;
}

Decibels level_between(const MeasuredSpeaker& measured, double low_hz, double high_hz) {
    const ResponseCurve curve = equalised(measured.response, measured.speaker.equaliser);
    double power = 0;
    double count = 0;
    for (std::size_t i = 0; i < curve.size(); ++i)
        if (curve_hz(i) >= low_hz && curve_hz(i) <= high_hz) {
            power += std::pow(10, curve[i] / 10);
            ++count;
        }
    return {10 * std::log10(power / count)};
}

} // namespace

bool sounds_like_subwoofer(const Buffer& response, double rate) {
    return decibels(peak(band_at_full_height(response, rate, 0, bass_hz).samples())) >
           decibels(peak(band_at_full_height(response, rate, 1000, 3000).samples())) + Decibels{25};
}

Arrival measure_bass_arrival(const Buffer& response, double rate) {
    constexpr Seconds filter_delay{0.0015}; // until the low-pass has half its peak
    Arrival arrival = measure_arrival(response, rate);
    const Buffer bass = band_at_full_height(response, rate, 0, bass_hz);
    for (std::size_t side = 0; side < 2; ++side) {
        arrival.peak[side] = decibels(peak(bass[side]));
        arrival.clarity[side] = arrival.peak[side] - decibels(noise_before(bass[side]));
    }
    const auto louder = bass[arrival.peak[0] >= arrival.peak[1] ? 0 : 1];
    const float half = peak(louder) / 2;
    const auto first = std::ranges::find_if(louder, [&](float x) { return std::abs(x) >= half; });
    arrival.time = Seconds{static_cast<double>(first - louder.begin()) / rate} - filter_delay;
    arrival.sine = 0;
    arrival.coherence = 1;
    arrival.reverberation.reset();
    return arrival;
}

void align_subwoofer(MeasuredSpeaker& subwoofer, std::span<MeasuredSpeaker* const> mains,
                     double crossover_hz) {
    const double lowest_hz = std::max(crossover_hz / 2, ImpulseResponse::lowest_hz);
    std::vector<double> frequencies(40); // an octave either way
    for (int step = 0; step < 40; ++step)
        frequencies[step] = std::lerp(lowest_hz, 2 * std::max(crossover_hz, lowest_hz), step / 39.0);

    std::vector<std::complex<double>> together(frequencies.size());
    Decibels level;
    for (const MeasuredSpeaker* main : mains) {
        const auto spectrum = bass_spectrum(*main, frequencies);
        for (std::size_t i = 0; i < together.size(); ++i)
            together[i] += spectrum[i] * static_cast<double>(main->speaker.signed_gain());
        level = level + (level_between(*main, 200, 1000) + main->speaker.gain) *
                            (1 / static_cast<double>(mains.size()));
    }
    subwoofer.speaker.gain = level - level_between(subwoofer, lowest_hz, std::max(crossover_hz, 60.0));

    // The power of the sum varies only by the cross term. The crossover's two sides are in phase, and the
    // product of their gains is x^4 / (1 + x^4)^2.
    const auto own = bass_spectrum(subwoofer, frequencies);
    double best = 0;
    Seconds later;
    for (int step = -600; step <= 600; ++step) {
        const Seconds tried{step * 5e-5};
        double cross = 0;
        for (std::size_t i = 0; i < own.size(); ++i) {
            const double x4 = square(square(frequencies[i] / crossover_hz));
            cross +=
                x4 / square(1 + x4) / frequencies[i] *
                (std::conj(together[i]) * own[i] * std::polar(1.0, -2 * pi * frequencies[i] * tried.value))
                    .real();
        }
        if (std::abs(cross) > std::abs(best)) {
            best = cross;
            later = tried;
        }
    }
    const MeasuredSpeaker& any = *mains.front();
    subwoofer.speaker.delay =
        any.heard.arrival.time + any.speaker.delay - subwoofer.heard.arrival.time + later;
    subwoofer.speaker.inverted = best < 0;
}

} // namespace acousma
