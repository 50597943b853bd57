#include "analysis/notes/tremolo.hpp"
#include "analysis/notes/vibrato.hpp"
#include "audio/core/samples.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/experiments.hpp"
#include "tests/support/signals.hpp"

#include <numeric>

namespace acousma::test {
namespace {

Buffer changed(const Buffer& sound, const Transform& transform, double stretch = 1, Frames start = 0) {
    const SharedClip clip = clip_in_memory(sound, rate);
    Buffer out(sound.channels(), std::lround(static_cast<double>(sound.frames()) * stretch) - start);
    transformed(clip, rate, start, transform, stretch,
                {vibrato_of(clip), [&] { return main_axis(*clip); }, tremolo_of(clip)})(out);
    return out;
}

std::span<const float> middle_of(const Buffer& sound) {
    return sound[0].subspan(sound.frames() / 4, sound.frames() / 2);
}

double centre_in_ms(std::span<const float> sound) {
    return 1000 * energy_quantile(sound, 0.5) / rate;
}

/// Two seconds of a tone at the level that `shape` gives for each time.
Buffer shaped_tone(const std::function<double(double)>& shape) {
    Buffer sound = tone(700, 2 * rate);
    for (int n = 0; n < 2 * rate; ++n)
        sound[0][n] *= static_cast<float>(shape(1.0 * n / rate));
    return sound;
}

double rate_of_swells(const Buffer& sound) {
    std::vector<float> levels;
    for (std::size_t first = sound.frames() / 4; first < sound.frames() * 3 / 4; first += 441)
        levels.push_back(static_cast<float>(tone_level(sound[0].subspan(first, 882), 700)));
    const float mean = std::reduce(levels.begin(), levels.end()) / static_cast<float>(levels.size());
    for (float& level : levels)
        level -= mean;
    return strongest_hz(levels, 1.5, 12, 100);
}

} // namespace

TEST_CASE("neutral settings change no bit") {
    const Buffer sound = noise(2, 5000);
    CHECK(std::ranges::equal(changed(sound, {.keep_formants = true}).samples(), sound.samples()));
}

TEST_CASE("a transposed tone is right to 5 cents, and the noise beside it stays as it was") {
    const double semitones = GENERATE(-12, 0.3, 12);
    const Buffer hiss = noise(1, rate, 1, 0.01F);
    const Buffer out = changed(sum({tone(600, rate), hiss}), {.pitch = semitones});
    const double wanted = 600 * std::exp2(semitones / 12);
    CHECK(1200 * std::log2(strongest_hz(middle_of(out), 200, 1500) / wanted) == about(0, 5));
    CHECK(tone_level(middle_of(out), wanted) == about(0.5, 0.05));
    double kept = 0;
    double all = 0;
    for (int hz = 5000; hz < 9000; hz += 100) {
        kept += (spectrum_at(out[0], hz) * std::conj(spectrum_at(hiss[0], hz))).real();
        all += std::norm(spectrum_at(hiss[0], hz));
    }
    CHECK(kept / all > 0.9);
}

TEST_CASE("formants stay in place on request", "[slow]") {
    std::vector<Buffer> harmonics;
    for (int hz = 150; hz < 4000; hz += 150)
        harmonics.push_back(
            tone(hz, rate, rate, static_cast<float>(0.1 / (1 + square((hz - 1200) / 250.0)))));
    for (const bool keep : {false, true})
        CHECK(strongest_hz(middle_of(changed(sum(harmonics), {7, keep})), 500, 3000) ==
              about(keep ? 1200 : 1800, 130));
}

TEST_CASE("a stretched or transposed sound keeps its time and its place, wherever reading begins") {
    const auto [semitones, stretch] =
        GENERATE(std::pair{0.0, 0.5}, std::pair{0.0, 2.0}, std::pair{12.0, 1.0}, std::pair{-5.0, 1.3});
    Buffer burst = tone(700, rate);
    for (int n = 0; n < rate; ++n)
        burst[0][n] *= std::exp(-square(static_cast<float>(n - 26460) / 900)); // at 600 ms
    const Buffer out = changed(panned(burst, {15}), {.pitch = semitones}, stretch, 8820);
    CHECK(200 + centre_in_ms(out[0]) == about(600 * stretch, 4)); // under the ear's limit for "together"
    const Buffer placed = panned(burst, {15});
    CHECK(power_db(out[0]) - power_db(out[1]) == about(power_db(placed[0]) - power_db(placed[1]), 0.3));
}

TEST_CASE("stretching keeps a vibrato's rate, and its depth can be set", "[slow]") {
    const Buffer sung = vibrato_tone({2});
    CHECK(vibrato_rate(changed(sung, {}, 2)[0], 2000) == about(4, 0.2));
    // A vibrato of 12.5 radians leaves J0(12.5) = 0.15 of the tone at its mean frequency.
    CHECK(tone_level(middle_of(sung), 2000) == about(0.015, 0.001));
    CHECK(tone_level(middle_of(changed(sung, {.vibrato = 0})), 2000) > 0.07);
}

TEST_CASE("stretching keeps a tremolo's rate, and slows down repeated strokes", "[slow]") {
    const Buffer swelling = shaped_tone([](double t) { return 1 + 0.4 * std::sin(2 * pi * 6 * t); });
    CHECK(rate_of_swells(changed(swelling, {}, 2)) == about(6, 0.3));
    const Buffer struck = shaped_tone([](double t) { return std::exp(-15 * std::fmod(t, 1 / 6.0)); });
    CHECK(rate_of_swells(changed(struck, {}, 2)) == about(3, 0.2));
}

TEST_CASE("noise is not taken for a vibrato", "[slow]") {
    const Vibrato found = vibrato_of(clip_in_memory(noise(1, 2 * rate), rate));
    for (int tenths = 3; tenths < 18; ++tenths)
        CHECK(std::abs(found({tenths / 10.0})) < 2e-5); // seconds: a cent at 5 Hz
}

TEST_CASE("brightness tilts, enrichment adds even harmonics, and the balance parts tone from noise") {
    const Buffer pair = sum({tone(500, 20000), tone(4000, 20000)});
    const Buffer bright = changed(pair, {.brightness = 2});
    CHECK(decibels(tone_level(middle_of(bright), 4000) / tone_level(middle_of(bright), 500)).value ==
          about(6, 0.1));
    CHECK(tone_level(middle_of(changed(tone(1000, 20000), {.enrichment = 1})), 4000) > 0.02);

    const Buffer hiss = noise(1, 20000, 1, 0.02F);
    const Buffer both = sum({tone(1000, 20000), hiss});
    CHECK(snr_db(middle_of(tone(1000, 20000)), middle_of(changed(both, {.noise = -1}))) >
          snr_db(tone(1000, 20000)[0], both[0]) + 12);
    CHECK(snr_db(middle_of(hiss), middle_of(changed(both, {.noise = 1}))) > 10);
}

} // namespace acousma::test
