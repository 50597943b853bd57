#include "tests/support/informed_experiments.hpp"

#include "analysis/informed/informed_peaks.hpp"
#include "analysis/informed/label.hpp"
#include "analysis/sinusoids/analyse_partials.hpp"
#include "audio/partials/synthesis.hpp"
#include "tests/support/experiments.hpp"
#include "tests/support/signals.hpp"

#include <random>

namespace acousma::test {
namespace {

/// The Cramer-Rao bound in cycles a sample, as a standard deviation.
double least_deviation(double noise_over_amplitude, double window) {
    return noise_over_amplitude * std::sqrt(24 / (window * (square(window) - 1))) / (2 * pi);
}

/// As in the paper, the peak is known to be there; if none is near, the estimate is a bin and a half off.
double nearest_estimate(PeakFinder& finder, std::span<const float> sound, Frames centre, double truth) {
    double best = truth + 1.5 / 512;
    for (const Peak& peak : finder.find(sound, centre, 128))
        best = std::abs(peak.hz / rate - truth) < std::abs(best - truth) ? peak.hz / rate : best;
    return best;
}

float deviation_below(const Buffer& sound, double snr_db) {
    return amplitude({power_db(sound[0]) - snr_db});
}

} // namespace

double informed_frequency_error_db(double snr_db, int bits, int trials) {
    std::mt19937 random(1);
    const float deviation = amplitude({-snr_db - 3.01});
    const double bound = least_deviation(deviation, 512);
    const InformingBits informing = InformingBits::for_error(1.5 * bound, bits);
    PeakFinder finder(512, rate, Estimator::reassignment);
    double total = 0;
    for (int trial = 0; trial < trials; ++trial) {
        const double truth = std::uniform_real_distribution(0.05, 0.45)(random);
        const Buffer sound = sum({tone(truth * rate, 1024, rate, 1), noise(1, 1024, random(), deviation)});
        total += square(
            informing.corrected(nearest_estimate(finder, sound[0], 512, truth), informing.of(truth)) - truth);
    }
    return 10 * std::log10(total / trials / square(bound));
}

double rounding_error_db(double snr_db, int bits) {
    const double bound = least_deviation(amplitude({-snr_db - 3.01}), 512);
    const double step = std::exp2(1 - InformingBits::for_error(1.5 * bound, bits).first_wrong - bits);
    return 10 * std::log10(square(step) / 12 / square(bound));
}

std::pair<double, double> informed_vibrato_error() {
    constexpr int frames = 170;
    Buffer sound = noise(1, 2 * rate, 1, 0.707F);
    for (int n = 0; n < 2 * rate; ++n)
        sound[0][n] += static_cast<float>(std::sin(2 * pi * 220 * n / rate - std::cos(4 * pi * n / rate)));
    InformingBits informing = InformingBits::for_error(1.5 * least_deviation(0.707, 1024), 0);
    informing.count = 18 - informing.first_wrong;
    PeakFinder finder(1024, rate, Estimator::reassignment);
    std::pair<double, double> errors;
    for (int centre = 512; centre <= frames * 512; centre += 512) {
        const double truth = (220 + 2 * std::sin(4 * pi * centre / rate)) / rate;
        const double estimate = nearest_estimate(finder, sound[0], centre, truth);
        errors.first += square(estimate - truth) / frames;
        errors.second += square(informing.corrected(estimate, informing.of(truth)) - truth) / frames;
    }
    return {rate * std::sqrt(errors.first), rate * std::sqrt(errors.second)};
}

SideFile side_file_for(const Buffer& sound, double snr_db) {
    const Buffer noisy = sum({sound, noise(1, sound.frames(), 1, deviation_below(sound, snr_db))});
    const std::string file = peak_information(noisy[0], sound[0], rate, 5);
    const Partials informed = informed_partials(noisy[0], rate, file);
    const auto snr_of = [&](const Partials& partials) {
        return test::snr_db(sound[0], synthesise(partials, rate, 0, sound.frames())[0]);
    };
    SideFile side{8 * file.size(), 0, snr_of(analyse_partials(noisy[0], rate)), snr_of(informed)};
    for (const Partial& partial : informed.tracks)
        side.peaks += partial.size() - 2;
    return side;
}

double label_error_rate(const Buffer& sound, double snr_db) {
    constexpr int trials = 10;
    const Partials plain = analyse_partials(sound[0], rate);
    std::mt19937 random(1);
    double rate_of_errors = 0;
    for (int trial = 0; trial < trials; ++trial) {
        Partials partials = plain;
        Partial& carrier = *std::ranges::max_element(partials.tracks, {}, energy_of);
        const Partial unmarked = carrier;
        const Seconds start{carrier.front().time + 0.1};
        std::vector<bool> bits(
            static_cast<std::size_t>((carrier.back().time - start.value - 0.1) / label_bit.value));
        std::generate(bits.begin(), bits.end(), [&] { return random() % 2 == 0; });
        modulate(carrier, start, bits);
        const Buffer heard = sum({synthesise(partials, rate, 0, sound.frames()),
                                  noise(1, sound.frames(), random(), deviation_below(sound, snr_db))});
        const std::vector<bool> read = demodulate(heard[0], rate, unmarked, start, bits.size());
        for (std::size_t i = 0; i < bits.size(); ++i)
            rate_of_errors += read[i] != bits[i] ? 1 / static_cast<double>(trials * bits.size()) : 0;
    }
    return rate_of_errors;
}

} // namespace acousma::test
