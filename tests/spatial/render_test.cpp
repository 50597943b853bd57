#include "audio/core/samples.hpp"
#include "spatial/render/air.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/scenes.hpp"

namespace acousma::test {

TEST_CASE("an untouched scene is the recording, on any two channels") {
    Source left = source_of(noise(2, 9000, 1), {{22}});
    left.origin.azimuth = Degrees{22};
    Source right = source_of(noise(2, 9000, 2), {{-70}});
    right.origin.azimuth = Degrees{-70};
    right.origin.recording = Recording::binaural;
    const Playback playback =
        GENERATE(on_headphones(), on_preset("stereo"), on_preset("stereo", PanningLaw::transaural));
    CHECK(snr_db(sum({noise(2, 9000, 1), noise(2, 9000, 2)}).samples(),
                 rendered(scene_of({left, right}), playback).samples()) > 120);
}

TEST_CASE("a source at a loudspeaker, a metre away, comes from it alone, unchanged and on time") {
    const Buffer sound = noise(1, 5000);
    Source entity = source_of(panned(sound, {-14}), {{90}});
    entity.origin.azimuth = Degrees{-14};
    for (const Source& source : {source_of(sound, {{90}}), entity}) {
        const Buffer ring = rendered(scene_of({source}), on_preset("ring8"));
        CHECK(snr_db(sound[0], ring[2]) > 100);
        CHECK(energy(ring.samples()) == about(energy(sound[0]), 1e-3));
    }
}

TEST_CASE("a moved stereo source keeps what is out of phase in it") {
    Buffer opposed = panned(noise(1, 5000), {0});
    apply_ramp(-1, -1, opposed[1]);
    const Buffer ring = rendered(scene_of({source_of(opposed, {{180}})}), on_preset("ring16"));
    CHECK(energy(ring.samples()) == about(energy(opposed.samples()), 0.01));
}

TEST_CASE("ambience comes from all round") {
    Source ambience = source_of(noise(2, 30000));
    ambience.mix.role = Role::ambience;
    const Buffer ring = rendered(scene_of({ambience}), on_preset("ring8"));
    for (std::size_t c = 0; c < 8; ++c)
        CHECK(energy(ring[c]) / energy(ring.samples()) == about(0.125, 0.075));
}

TEST_CASE("gain, mute, solo and yaw do what they say") {
    Scene scene = scene_of({source_of(tone(500, 9000), {{90}}), source_of(tone(900, 9000), {{0}})});
    scene.sources[0].mix.gain = {-6};
    scene.sources[0].mix.solo = true;
    scene.yaw = {45};
    const Buffer ring = rendered(scene, on_preset("ring8"));
    CHECK(tone_level(ring[1], 500) == about(0.5 * 0.5012, 1e-4));
    CHECK(peak(ring[7]) == 0);
    scene.sources[0].mix.mute = true;
    CHECK(peak(rendered(scene, on_preset("ring8")).samples()) == 0);
}

TEST_CASE("air absorbs what ISO 9613 tabulates") {
    // ISO 9613-2, table 2, in dB a kilometre, at the exact centres of the octave bands.
    const std::array hz{125.89, 1000.0, 3981.1, 7943.3};
    const auto [air, wanted] = GENERATE(std::pair{Atmosphere{20, 70}, std::array{0.3, 5.0, 22.9, 76.6}},
                                        std::pair{Atmosphere{10, 70}, std::array{0.4, 3.7, 32.8, 117.0}},
                                        std::pair{Atmosphere{15, 20}, std::array{0.6, 8.2, 88.8, 202.0}});
    for (std::size_t i = 0; i < hz.size(); ++i)
        CHECK(1000 * air_absorption_per_metre(hz[i], air).value == about(wanted[i], 0.05 + wanted[i] / 200));
}

TEST_CASE("distance follows the inverse law, less what the air takes") {
    const double metres = GENERATE(0.5, 2.0, 25.0, 100.0);
    const Buffer ring =
        rendered(scene_of({source_of(impulse(2000, 100), {{0}, {0}, {metres}})}), on_preset("ring8"));
    for (const double hz : {100, 4000, 10000}) {
        const double air = air_absorption_per_metre(hz).value * std::max(0.0, metres - 1);
        CHECK(decibels(4 * std::abs(spectrum_at(ring[0], hz))).value ==
              about(-20 * std::log10(metres) - air, 0.3));
    }
}

TEST_CASE("a source passes through the head without a jump") {
    Source source = source_of(tone(200, 44100, rate, 0.2F));
    source.automation.path = Path{{{0}, {{90}, {0}, {1}}},
                                  {{0.5}, {{90}, {0}, {0}}},
                                  {{0.5}, {{-90}, {0}, {0}}},
                                  {{1}, {{-90}, {0}, {1}}}};
    const Buffer heard = rendered(scene_of({source}), GENERATE(on_headphones(), on_preset("quad"),
                                                               on_preset("quad", PanningLaw::transaural)));
    REQUIRE(std::isfinite(peak(heard.samples())));
    for (std::size_t c = 0; c < heard.channels(); ++c) // no steeper than the tone itself at its loudest
        CHECK(largest_step(heard[c].subspan(2000, 40000)) <
              1.1 * peak(heard.samples()) * 2 * pi * 200 / rate);
}

TEST_CASE("with Doppler on, a source is late by its time of flight and shifts as physics says") {
    Scene scene = scene_of({source_of(impulse(1000, 100), {{0}, {0}, {35.3}})});
    scene.doppler = true;
    scene.air = false;
    const Buffer late = rendered(scene, on_preset("ring8"));
    CHECK(std::ranges::max_element(late[0]) - late[0].begin() == 100 + rate / 10);

    scene.sources = {source_of(tone(1000, 88200))};
    scene.sources[0].automation.path =
        Path{{{0}, {{0}, {0}, {100}}}, {{2}, {{0}, {0}, {31.4}}}}; // a tenth of the speed of sound
    CHECK(strongest_hz(rendered(scene, on_preset("ring8"))[0].subspan(30000, 20000), 900, 1200) ==
          about(1000 / 0.9, 0.5));
}

TEST_CASE("a 500 Hz tone circling at 180 degrees a second stays within 300 to 700 Hz to 60 dB") {
    Source source = source_of(tone(500, 3 * std::size_t{rate}, rate, 0.2F));
    source.automation.path = orbit({}, {2}, {3});
    const Buffer heard = rendered(scene_of({source}),
                                  GENERATE(on_headphones(), Playback(), on_preset("stereo"),
                                           on_preset("ring16"), on_preset("ring8", PanningLaw::transaural)));
    // One turn is a whole period of the output, so its plain transform has no leakage.
    Fft fft(2 * std::size_t{rate});
    double inside = 0;
    double outside = 0;
    for (std::size_t c = 0; c < heard.channels(); ++c) {
        std::ranges::copy(heard[c].subspan(rate / 2, fft.size()), fft.time().begin());
        fft.forward();
        for (std::size_t bin = 0; bin < fft.bins(); ++bin)
            (bin >= 600 && bin <= 1400 ? inside : outside) += std::norm(fft.spectrum()[bin]);
    }
    CHECK(10 * std::log10(outside / inside) < -60);
}

TEST_CASE("a layout's routing, corrections and crossover are applied") {
    const Layout layout{"",
                        {{.channel = 5, .position = {{0}}, .gain = {-6}, .delay = {0.01}, .inverted = true},
                         {.channel = 1, .position = {{120}}},
                         {.channel = 4, .position = {{-120}}},
                         {.channel = 2, .delay = {0.01}, .subwoofer = true}}};
    const Buffer heard = rendered(scene_of({source_of(impulse(20000, 0))}), {layout});
    REQUIRE(heard.channels() == 5);
    CHECK(peak(heard[2]) == 0);
    CHECK(std::ranges::min_element(heard[4]) - heard[4].begin() == 441);
    const auto low = [&](double hz) { return 4.0 * spectrum_at(heard[1], hz); };
    const auto high = [&](double hz) { return -4.0 * spectrum_at(heard[4], hz) / 0.5012; };
    CHECK(std::abs(low(80)) == about(0.5, 0.01)); // Linkwitz-Riley: each is 6 dB down, and the sum is flat
    CHECK(std::abs(low(800)) < 0.001);
    for (const double hz : {30, 80, 200, 5000})
        CHECK(std::abs(low(hz) + high(hz)) == about(1, 0.01));
}

TEST_CASE("a new gesture replaces its stretch of a path, without a spin at the joins") {
    const Path path = overdubbed(orbit({}, {1}, {10}), {{{4}, {{10}}}, {{5}, {{50}}}});
    CHECK(wrapped(position_on(path, {2.25}).azimuth).value == about(90, 1e-6));
    CHECK(wrapped(position_on(path, {4.5}).azimuth).value == about(30, 1e-6));
    CHECK(wrapped(position_on(path, {7.75}).azimuth).value == about(-90, 1e-6));
    CHECK(abs(position_on(path, {4}).azimuth - position_on(path, {3.9}).azimuth).value <= 180);
}

} // namespace acousma::test
