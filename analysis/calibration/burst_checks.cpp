#include "analysis/calibration/burst_checks.hpp"

#include "analysis/calibration/band_pass.hpp"
#include "analysis/calibration/band_powers.hpp"
#include "analysis/calibration/responses.hpp"

namespace acousma {
namespace {

/// The stretch of a response that is judged: the direct sound and the first reflections.
struct EarlyWindow {
    Seconds from;
    Seconds length;

    explicit EarlyWindow(const DirectSound& direct)
        : from(direct.time - Seconds{direct.subwoofer ? 0.03 : 0.008}), length{direct.subwoofer ? 0.15
                                                                                                : 0.05} {}

    BandPowers of(const ImpulseResponse& response, Seconds earlier = {}) const {
        return {response, from - earlier, length};
    }
};

struct OctaveDifference {
    double excess_db;
    double deviation_db; // the standard deviation that noise gives it
};

/// The octaves in which `other` should be clear of the noise, from the lowest up.
std::vector<OctaveDifference> octave_differences(const ImpulseResponse& reference,
                                                 const ImpulseResponse& other, Decibels played,
                                                 const DirectSound& direct) {
    constexpr double least_ratio = 10; // of the expected power to the noise
    const EarlyWindow window(direct);
    const BandPowers wanted = window.of(reference);
    const BandPowers found = window.of(other);
    const BandPowers reference_noise = window.of(reference, window.length * 1.2);
    const std::array noises{window.of(other, window.length * 1.2), window.of(other, window.length * 2.2)};
    const double lowest_hz = direct.subwoofer ? ImpulseResponse::lowest_hz : 250;
    const double highest_hz = direct.subwoofer ? 200 : 1.2 * reference.highest_hz;
    std::vector<OctaveDifference> octaves;
    for (int octave = 0; std::ldexp(lowest_hz, octave + 1) <= highest_hz; ++octave) {
        const double hz = std::ldexp(lowest_hz, octave);
        const auto power = [&](const BandPowers& powers) { return powers.between(hz, 2 * hz); };
        const double noise = (power(noises[0]) + power(noises[1])) / 2;
        const double expected = (power(wanted) - power(reference_noise)) * square(amplitude(played));
        if (expected < least_ratio * noise)
            continue;
        // The error is the cross term of signal and noise, averaged over the band's independent bins.
        const double relative_noise = (noise + power(reference_noise) * square(amplitude(played))) / expected;
        octaves.push_back(
            {std::max(power_level((power(found) - noise) / expected).value, -40.0),
             10 / std::numbers::ln10 * std::sqrt(2 * relative_noise / (hz * window.length.value))});
    }
    return octaves;
}

std::optional<Seconds> slip_between(const ImpulseResponse& reference, const ImpulseResponse& other,
                                    const DirectSound& direct) {
    constexpr Seconds sway{0.00015}; // 5 cm
    const auto around = [&](const ImpulseResponse& response) {
        const Buffer cut =
            response.excerpt(direct.time - Seconds{0.1}, {0.01}, direct.time + Seconds{0.1}, {0.01});
        Buffer pair(2, cut.frames());
        for (std::size_t side = 0; side < 2; ++side)
            std::ranges::copy(cut[side % cut.channels()], pair[side].begin());
        return band_passed(pair, response.rate, 200, 6000);
    };
    const CorrelationPeak best = correlation_peak(around(reference), around(other));
    const Seconds slip{best.lag / reference.rate};
    return best.correlation > 0.3 && abs(slip) > sway ? std::optional(slip) : std::nullopt;
}

/// The power of the noise in the upper part of the probe's band, over 0.3 s. Nothing if that lies outside the
/// recording.
std::optional<double> treble_noise(const Buffer& recording, int rate, const Probe& probe, Seconds from) {
    constexpr std::size_t hops = 12;
    const Frames first = frames_in(from, rate);
    const auto hop = static_cast<std::size_t>(frames_in({0.02}, rate));
    Buffer cut(2, 4 * hop);
    if (first < 0 || first + (hops + 3) * hop > recording.frames())
        return std::nullopt;
    const double top_hz = std::min(probe.highest_hz(), 0.45 * rate);
    double power = 0;
    for (std::size_t step = 0; step < hops; ++step) {
        for (std::size_t i = 0; i < cut.frames(); ++i) { // a steep window, for the sweep is far louder
            const double window =
                square(square(std::sin(pi * static_cast<double>(i) / static_cast<double>(cut.frames()))));
            for (std::size_t side = 0; side < 2; ++side)
                cut[side][i] = recording[side][first + step * hop + i] * static_cast<float>(window);
        }
        power += BandPowers(cut, rate).between(0.4 * top_hz, 0.7 * top_hz);
    }
    return power;
}

} // namespace

BurstComparison compare_bursts(const ImpulseResponse& reference, const ImpulseResponse& other,
                               Decibels played, const DirectSound& direct) {
    // A chain that is out by less than this leaves the gains right to about half a decibel.
    constexpr double harmless_db = 0.3;
    constexpr double deviations = 4;
    const std::vector<OctaveDifference> octaves = octave_differences(reference, other, played, direct);
    BurstComparison comparison{.too_noisy = octaves.empty()};
    if (!direct.subwoofer)
        comparison.slip = slip_between(reference, other, direct);
    if (comparison.too_noisy)
        return comparison;

    auto first = std::ranges::find_if(octaves, [](const OctaveDifference& octave) {
        return octave.excess_db > -harmless_db - deviations * octave.deviation_db;
    });
    comparison.start_lost =
        first != octaves.end() && first != octaves.begin() && octaves.front().excess_db < -1.5;
    if (!comparison.start_lost)
        first = octaves.begin();

    // Three octaves from 250 Hz are those that set a loudspeaker's gain.
    const std::span judged(first, std::min<std::size_t>(3, octaves.end() - first));
    double sum = 0;
    double variance = 0;
    for (const OctaveDifference& octave : judged) {
        sum += octave.excess_db;
        variance += square(octave.deviation_db);
    }
    const auto count = static_cast<double>(judged.size());
    if (std::abs(sum) > harmless_db * count + deviations * std::sqrt(variance))
        comparison.excess = {sum / count};
    return comparison;
}

std::optional<double> silent_below_hz(const ImpulseResponse& response, Seconds arrival) {
    constexpr double lowest_hz = 250; // what is lost below this does not change a gain
    constexpr double step = 100;      // in power, from all that lies below to the half octave above
    const BandPowers powers(response, arrival - Seconds{0.015}, {0.04});
    const auto half_octave = [&](double from_hz) {
        return powers.between(from_hz, std::min(from_hz * std::numbers::sqrt2, response.highest_hz));
    };
    const auto hz_at = [](int sixth) { return lowest_hz * std::exp2(sixth / 6.0); };
    double loudest = 0;
    for (int sixth = 0; hz_at(sixth + 1) < response.highest_hz; ++sixth)
        loudest = std::max(loudest, half_octave(hz_at(sixth)));
    double below = half_octave(hz_at(-8));
    for (int sixth = 0; hz_at(sixth + 2) < response.highest_hz; ++sixth) {
        below = std::max(below, half_octave(hz_at(sixth - 5)));
        if (const double above = half_octave(hz_at(sixth + 1));
            above > step * below && above > loudest / step)
            return hz_at(sixth + 1);
    }
    return std::nullopt;
}

double harmonic_distortion(const ImpulseResponse& response, const Probe& probe, const DirectSound& direct) {
    if (probe.excitation != Excitation::sweep)
        return 0;
    const EarlyWindow window(direct);
    const auto power_at = [&](Seconds earlier) {
        const BandPowers powers = window.of(response, earlier);
        return direct.subwoofer
                   ? powers.between(90, 200)
                   : powers.between(250, 1000) + powers.between(1000, std::min(3000.0, response.highest_hz));
    };
    const auto lead_of = [&](double harmonic) {
        return Probe::burst_length * (std::log(harmonic) / std::log(probe.highest_hz() / Probe::lowest_hz));
    };
    // A subwoofer's window is long enough to hold both harmonics.
    const double noise = direct.subwoofer ? power_at(Seconds{0.4})
                                          : std::max(power_at(window.length * 1.2), power_at(lead_of(8)));
    const double harmonics =
        direct.subwoofer ? power_at(lead_of(3) - Seconds{0.01}) : power_at(lead_of(2)) + power_at(lead_of(3));
    return harmonics < 8 * noise ? 0 : std::sqrt((harmonics - 2 * noise) / power_at({}));
}

Decibels noise_ducking(const Buffer& recording, int rate, const ProbeSchedule& schedule, Seconds start) {
    const Probe& probe = schedule.probe;
    std::vector<double> during;
    for (std::size_t b = 0; b < probe.bursts(); ++b)
        if (const auto noise =
                treble_noise(recording, rate, probe, start + schedule.start_of(b) + Seconds{0.4}))
            during.push_back(*noise);
    // The background may change, so the quieter end of the take counts.
    const auto before = treble_noise(recording, rate, probe, start + schedule.start_of(0) - Seconds{0.4});
    const auto after = treble_noise(recording, rate, probe, start + schedule.length() - Seconds{0.3});
    if (probe.excitation != Excitation::sweep || !before || during.empty())
        return {};
    const double silence = std::min(*before, after.value_or(*before));
    return power_level(silence / std::ranges::min(during));
}

} // namespace acousma
