#include "analysis/damped/damped.hpp"
#include "analysis/sinusoids/analyse_partials.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/experiments.hpp"
#include "tests/support/signals.hpp"

namespace acousma::test {

TEST_CASE("the default estimator's frequency is within 5 dB of the Cramer-Rao bound") {
    CHECK(frequency_error_db(Estimator::reassignment, GENERATE(-10, 10, 30, 50), false, 400) ==
          about(2.5, 2.5));
}

TEST_CASE("on a modulated sinusoid it is as near to the bound of equation 3.167") {
    CHECK(frequency_error_db(Estimator::reassignment, GENERATE(10, 30), true, 400) == about(2.5, 2.5));
}

TEST_CASE("every estimator finds a steady sinusoid, and those that can, its modulation") {
    const auto estimator = static_cast<Estimator>(GENERATE(range(0, 6)));
    const bool modulated = estimator <= Estimator::quadratic;
    const Peak truth{3000.3, 0.4, 1.1, modulated ? 20.0 : 0, modulated ? 1500.0 : 0};
    Buffer sound(1, 4000);
    for (int n = 0; n < 4000; ++n) {
        const double t = (n - 2000.0) / rate;
        sound[0][n] = static_cast<float>(0.4 * std::exp(truth.growth * t) *
                                         std::cos(1.1 + pi * t * (2 * truth.hz + truth.chirp * t)));
    }
    const Peak found = PeakFinder(1024, rate, estimator).find(sound[0], 2000, 1).at(0);
    const double slack = estimator == Estimator::quadratic ? 5 : 1; // its Gaussian is cut off
    CAPTURE(estimator);
    CHECK(found.hz == about(truth.hz, 0.02 * slack));
    CHECK(found.amplitude == about(0.4, 0.001 * slack));
    CHECK(found.phase == about(1.1, 0.002 * slack));
    CHECK(found.growth == about(truth.growth, 0.2 * slack));
    CHECK(found.chirp == about(truth.chirp, 20 * slack));
}

TEST_CASE("a line of notes comes back from its partials to 27 dB, and with the residual exactly") {
    const Buffer sound = melody(2, {1.5});
    const Partials partials = analyse_partials(sound[0], rate);
    const Buffer back = synthesise(partials, rate, 0, sound.frames());
    CHECK(snr_db(sound[0], back[0]) > 27);
    CHECK(snr_db(sound[0], sum({back, residual_of(sound[0], partials)})[0]) > 120);
}

TEST_CASE("silence and a single sample have no partials") {
    const auto estimator = GENERATE(std::optional(Estimator::reassignment), std::optional<Estimator>());
    CHECK(analyse_partials(Buffer(1, 3000)[0], rate, {estimator}).tracks.empty());
    CHECK(analyse_partials(Buffer(1, 1)[0], rate, {estimator}).tracks.empty());
}

TEST_CASE("ESPRIT resolves two tones a quarter of a Fourier bin apart, and finds their number") {
    const double bin = rate / 2048.0;
    const Buffer sound = sum({tone(4000, 2048), tone(4000 + bin / 4, 2048), noise(1, 2048, 1, 1e-4F)});
    std::vector<Peak> terms = DampedAnalyser(rate).analyse(sound[0], 30);
    std::erase_if(terms, [](const Peak& term) { return term.amplitude < 0.01; });
    REQUIRE(terms.size() == 2);
    CHECK(terms[0].hz == about(4000, bin / 40));
    CHECK(terms[1].hz == about(4000 + bin / 4, bin / 40));
}

TEST_CASE("subspace tracking follows a moving tone") {
    const Buffer sound = vibrato_tone({0.2});
    DampedAnalyser analyser(rate);
    for (Frames centre = 500; centre < 8000; centre += 100) {
        const Peak strongest =
            std::ranges::max(analyser.peaks_at(sound[0], centre, 256, 1), {}, &Peak::amplitude);
        CHECK(strongest.hz == about(2000 + 50 * std::sin(2 * pi * 4 * duration_of(centre, rate).value), 3));
    }
}

TEST_CASE("a struck sound is better told by damped sinusoids than by partials, and transposes") {
    const std::vector<Peak> truth{{310, 0.3, 1, -20}, {655, 0.2, 2, -60}, {3105, 0.2, 0, -150}};
    Buffer sound = noise(1, 8000, 1, 1e-4F);
    std::ranges::transform(synthesise_damped(truth, rate, 5000)[0], sound[0].subspan(3000), &sound[0][3000],
                           std::plus());
    const AttackModel damped = damped_attack(sound, 3000, 9);
    CHECK(damped.snr_db > partials_attack(sound, 3000, 9).snr_db + 20);
    CHECK(damped.pre_echo_db < partials_attack(sound, 3000, 9).pre_echo_db - 20);
    CHECK(strongest_hz(synthesise_damped(truth, rate, 8000, 12)[0], 400, 900) == about(620, 0.5));
}

TEST_CASE("the noise under a sinusoid is found to 1 dB") {
    CHECK(noise_error_db(GENERATE(NoiseMethod::moments, NoiseMethod::likelihood), GENERATE(10, 30), 200) ==
          about(0, 1));
}

TEST_CASE("synthesised noise has the spectrum that was asked for") {
    std::vector<double> spectrum(257, 0.01);
    CHECK(power_db(synthesise_noise(spectrum, 100000)[0]) == about(-20, 0.2));
    std::fill(spectrum.begin() + 64, spectrum.end(), 0);
    const Buffer dull = synthesise_noise(spectrum, 100000);
    CHECK(power_db(dull[0]) == about(-26, 0.3));
    CHECK(tone_level(dull[0], 9000) < 1e-6);
}

} // namespace acousma::test
