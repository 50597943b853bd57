#include "audio/core/error.hpp"
#include "audio/core/samples.hpp"
#include "audio/partials/hierarchy.hpp"
#include "audio/partials/partials_file.hpp"
#include "audio/partials/pruning.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/experiments.hpp"
#include "tests/support/files.hpp"
#include "tests/support/signals.hpp"

#include <random>

namespace acousma::test {
namespace {

/// A second of a sine that swings by `depth` of its frequency 5.7 times.
Partial sung(double hz, double level, double depth = 0) {
    Partial partial;
    for (int frame = 0; frame <= 200; ++frame)
        partial.push_back(
            {frame / 200.0, hz * (1 + depth * std::sin(2 * pi * 5.7 * frame / 200)), level, -pi / 2});
    integrate_phase(partial);
    return partial;
}

} // namespace

TEST_CASE("synthesis reproduces Table 4.3") {
    CHECK(synthesis_snr(Example::constant, {1, 1}) > 100);
    CHECK(synthesis_snr(Example::linear, {1, 1}) == about(47.19, 0.5));
    CHECK(synthesis_snr(Example::vibrato, {1, 1}) == about(18.93, 0.5));
    CHECK(synthesis_snr(Example::vibrato_and_tremolo, {5, 1}) > 74.82); // the paper's also hold 16-bit noise
    CHECK(synthesis_snr(Example::vibrato_and_tremolo, {3, 3}) > 88);
    CHECK(synthesis_snr(Example::vibrato_and_tremolo, {5, 3}) > 100);
}

TEST_CASE("every oscillator makes a sine, the parabolas to the paper's 28 dB") {
    const auto [oscillator, purity] = GENERATE(
        std::pair{Oscillator::direct, 100}, std::pair{Oscillator::resonator, 100},
        std::pair{Oscillator::pass, 28}, std::pair{Oscillator::hybrid, 28}, std::pair{Oscillator::ifft, 80});
    const Buffer made = synthesise({{sung(123.4, 0.5), sung(5678.9, 0.5)}}, rate, 0, 40000, {{}, oscillator});
    CHECK(snr_db(sum({tone(123.4, 40000), tone(5678.9, 40000)})[0], made[0]) > purity);
}

TEST_CASE("the fast oscillators follow a slow vibrato to 40 dB, wherever they begin") {
    const Partials partials{
        {sung(30, 0.2, 0.002), sung(880, 0.2, 0.002), sung(4000, 0.1, 0.002), sung(22000, 0.1)}};
    const Oscillator oscillator = GENERATE(Oscillator::resonator, Oscillator::ifft);
    CHECK(snr_db(synthesise(partials, rate, 777, 30000)[0],
                 synthesise(partials, rate, 777, 30000, {{}, oscillator})[0]) > 40);
}

TEST_CASE("stretching keeps the rate of a vibrato, and transposing moves the pitch") {
    const double factor = GENERATE(0.7, 2.0);
    Partials partials{{sung(330, 0.3, 0.03), sung(660, 0.1, 0.03)}};
    transpose(partials, 7);
    stretch(partials, factor);
    prepare_to_play(partials);
    CHECK(partials.duration().value == about(factor, 0.01));
    CHECK(vibrato_rate(synthesise(partials, rate, 0, frames_in({factor}, rate))[0], 494.4) ==
          about(5.7, 0.05 * 5.7));
}

TEST_CASE("pruning drops what is masked or too quiet, and keeps the rest") {
    Partials partials{{sung(1000, 0.5), sung(1100, 0.005), sung(4000, 0.005), sung(50, 0.0005)}};
    CHECK(prune_inaudible(partials) == 0.5);
    REQUIRE(partials.tracks.size() == 2);
    CHECK(partials.tracks[1][0].hz == 4000);
}

TEST_CASE("partials sound the same after SDIF, and but for phase after SPEAR's text") {
    const Scratch scratch;
    const Partials partials{
        {sung(440, 0.3, 0.02), {{0.3001, 900, 0, 0}, {0.5, 900, 0.2, 2 * pi * 900 * 0.1999}}},
        true,
        48000,
        {1}};
    save_partials(partials, scratch / "a.sdif");
    const Partials sdif = load_partials(scratch / "a.sdif");
    CHECK((sdif.rate == 48000 && sdif.length == Seconds{1} && sdif.tracks.size() == 2));
    CHECK(snr_db(synthesise(partials, rate, 0, rate)[0], synthesise(sdif, rate, 0, rate)[0]) > 80);
    save_partials(partials, scratch / "a.txt");
    const Partials text = load_partials(scratch / "a.txt");
    CHECK_FALSE(text.has_phase);
    CHECK(text.tracks.at(0).at(50).hz == about(partials.tracks[0][50].hz, 1e-5));
}

TEST_CASE("the compact file is a tenth of SDIF, and errs by less than can be heard") {
    const Scratch scratch;
    const Partials partials{{sung(440, 0.3, 0.02), sung(3000, 0.1, 0.02), sung(460, 1e-5)}, true, 48000, {1}};
    save_partials(partials, scratch / "a.partials");
    const std::string bytes = bytes_of(scratch / "a.partials");
    CHECK(bytes.size() < sdif_bytes(partials).size() / 10);
    const Partials back = load_partials(scratch / "a.partials");
    REQUIRE((back.rate == 48000 && back.length == Seconds{1} && back.tracks.size() == 2)); // one is masked
    for (std::size_t p = 0; p < 2; ++p)
        for (const Breakpoint& point : partials.tracks[p]) {
            const Breakpoint read = interpolated(back.tracks[p], point.time);
            CHECK(read.hz == about(point.hz, std::max(2.0, 0.0035 * point.hz))); // Marchand 2008, 1.5.4
            CHECK(decibels(read.amplitude / point.amplitude).value == about(0, 1));
        }
    CHECK_THROWS_WITH(parse_compact(bytes.substr(0, bytes.size() - 1)), ContainsSubstring("damaged"));
}

TEST_CASE("a partial that leaves the range of hearing comes back no louder from the compact file") {
    const Partial visiting{{0, 1000, 0.1}, {0.5, 21000, 0.1}, {5, 21000, 0.1}, {5.5, 1000, 0.1}};
    const Partials back = parse_compact(compact_bytes({{visiting}}));
    CHECK(std::ranges::max(back.tracks.at(0), {}, &Breakpoint::amplitude).amplitude < 0.12);
}

TEST_CASE("other tools' partials play") {
    const auto name = GENERATE("lick5.sdif", "africa.trc.sdif", "sdif-rbep-loris-first40.sdif",
                               "spear-frames-log-drum.txt");
    if (const auto file = shared_file(std::string("formats/partials/") + name)) {
        Partials partials = load_partials(*file);
        prepare_to_play(partials);
        // Partials at different frequencies add in power: half the square of each amplitude.
        double expected = 0;
        for (const Partial& partial : partials.tracks)
            expected += energy_of(partial) / 2;
        const double made =
            energy(synthesise(partials, rate, 0, frames_in(partials.duration(), rate))[0]) / rate;
        CHECK(10 * std::log10(made / expected) == about(0, 2));
    }
}

TEST_CASE("a damaged file of partials gives an error or partials, and claims no memory") {
    const Partials small{{{{0, 100, 0.1, 0}, {0.1, 110, 0.2, 1}}}};
    std::string huge = sdif_bytes(small);
    huge.replace(huge.rfind("1TRC") + 8, 4, "\x7F\xFF\xFF\xFF");
    CHECK_THROWS_WITH(parse_sdif(huge), ContainsSubstring("claims more than it holds"));
    CHECK_THROWS_WITH(parse_spear("par-text-frame-format\nframe-data\n0 1e18 1 2 3"),
                      ContainsSubstring("claims 1e+18 points"));
    CHECK_THROWS_WITH(parse_spear("par-text-frame-format\nframe-data\n0 1 1 nan 3"),
                      ContainsSubstring("impossible value"));
    CHECK_THROWS_WITH(parse_spear("par-text-frame-format\nframe-data\n0 1 1 2,5 3"),
                      ContainsSubstring("line 3"));
    std::mt19937 random(1);
    int refused = 0;
    for (int i = 0; i < 4000; ++i) {
        std::string bytes = i % 2 == 0 ? sdif_bytes(small) : spear_text(small);
        bytes[random() % bytes.size()] = static_cast<char>(random());
        try {
            (i % 2 == 0 ? parse_sdif : parse_spear)(bytes);
        } catch (const Error&) {
            ++refused;
        }
    }
    CHECK(refused > 400);
}

} // namespace acousma::test
