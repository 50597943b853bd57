#include "tests/support/catch.hpp"
#include "tests/support/ears.hpp"
#include "tests/support/files.hpp"
#include "tests/support/scenes.hpp"

namespace acousma::test {
namespace {

Buffer response_from(Position position, const Playback& playback, int sample_rate = rate) {
    return rendered(scene_of({source_of(impulse(4000, 1000), position, sample_rate)}), playback);
}

double level_at(const Buffer& response, std::size_t channel, double hz, int sample_rate = rate) {
    return decibels(4 * std::abs(spectrum_at(response[channel], hz, sample_rate))).value;
}

double power_at_ears(const Buffer& response, double hz, int sample_rate = rate) {
    return std::pow(10, level_at(response, 0, hz, sample_rate) / 10) +
           std::pow(10, level_at(response, 1, hz, sample_rate) / 10);
}

} // namespace

TEST_CASE("headphones give the cues of the head that was chosen") {
    const Degrees azimuth{GENERATE(-60.0, 0.0, 25.0, 140.0)};
    for (const CueErrors errors : {cue_errors(on_headphones(), measured_listener(*kemar()), azimuth, 4000),
                                   cue_errors({}, parametric_listener(), azimuth)}) {
        CHECK(errors.level_db < 1.5);
        CHECK(errors.time_us < 50);
    }
}

TEST_CASE("a user's SOFA file gives its cues, also when it stores the delays apart") {
    if (const auto file = shared_file(
            GENERATE("formats/sofa/ku100-48k.sofa", "formats/sofa/listen-delays-stored-apart.sofa"))) {
        const auto hrtf = std::make_shared<const Hrtf>(load_sofa(*file));
        const CueErrors errors = cue_errors({.hrtf = hrtf}, measured_listener(*hrtf), {60}, 4000);
        CHECK(errors.level_db < 1.5);
        CHECK(errors.time_us < 50);
    }
}

TEST_CASE("half-way between two measurements there is no comb") {
    // Responses 0.3 ms apart would cancel at 1.7 kHz if they were simply averaged.
    Hrtf sparse{.rate = rate, .measurements = {}};
    for (int quarter = 0; quarter < 4; ++quarter) {
        sparse.measurements.push_back({{{90.0 * quarter}}, Buffer(2, 128)});
        sparse.measurements.back().response[0][20] = 1;
        sparse.measurements.back().response[1][20 + 13 * quarter] = 1;
    }
    const Buffer response = response_from({{45}}, {.hrtf = std::make_shared<Hrtf>(sparse)});
    for (const double hz : {300, 1700, 5100, 12000})
        CHECK(level_at(response, 1, hz) == about(-3, 0.5));
}

TEST_CASE("headphones are as loud at every rate") {
    const int other = GENERATE(16000, 48000, 96000, 192000);
    const Buffer usual = response_from({{40}}, on_headphones());
    const Buffer response = response_from({{40}}, on_headphones(), other);
    for (const double hz : {500, 2000, 5000})
        CHECK(level_at(response, 0, hz, other) == about(level_at(usual, 0, hz), 0.5));
}

TEST_CASE("a measured head lets the bass through from every direction") {
    const int sample_rate = GENERATE(44100, 96000);
    std::vector heads{kemar()};
    for (const char* name : {"formats/sofa/ku100-48k.sofa", "formats/sofa/listen-delays-stored-apart.sofa"})
        if (const auto file = shared_file(name))
            heads.push_back(std::make_shared<const Hrtf>(load_sofa(*file)));
    for (const auto& head : heads)
        for (const Position position : {Position{{0}}, {{90}}, {{-140}, {30}}, {{45}, {-40}}}) {
            const Buffer response = response_from(position, {.hrtf = head}, sample_rate);
            for (const double hz : {20, 31, 41, 80})
                CHECK(10 * std::log10(power_at_ears(response, hz, sample_rate)) == about(0, 1));
        }
}

TEST_CASE("a source that leaves its origin keeps its loudness and its colour") {
    // A head colours each direction in its own way, but by a few decibels in an octave. These end at 5.6 kHz,
    // above which the dullness behind the outer ear is how back is told from front.
    constexpr int octaves = 7;
    std::array<double, octaves> means{};
    for (int step = 0; step < 12; ++step) {
        const Buffer response = response_from({{30.0 * step}}, on_headphones());
        double pink = 0;
        for (int octave = 0; octave < octaves; ++octave) {
            double power = 0;
            for (int i = 0; i < 12; ++i)
                power += power_at_ears(response, 44 * std::exp2(octave + i / 12.0)) / 12;
            CAPTURE(step, octave);
            CHECK(10 * std::log10(power) == about(0, octave < 4 ? 2 : 6));
            means[octave] += power / 12;
            pink += power / octaves;
        }
        CHECK(10 * std::log10(pink) == about(0, 2));
    }
    for (const double power : means)
        CHECK(10 * std::log10(power) == about(0, 1.5));
}

TEST_CASE("a binaural entity that is moved loses its old head cues") {
    const Buffer sound = noise(1, 20000);
    Source entity = source_of(convolved(sound, kemar_response({60})), {{-60}});
    entity.origin.azimuth = Degrees{60};
    entity.origin.recording = Recording::binaural;
    const Buffer moved = rendered(scene_of({entity}), on_headphones());
    const Buffer direct = rendered(scene_of({source_of(sound, {{-60}})}), on_headphones());
    for (const double hz : {500, 3000}) {
        const auto cue = [hz](const Buffer& ears) {
            return spectrum_at(ears[0], hz) / spectrum_at(ears[1], hz);
        };
        CHECK(std::abs(cue(moved) / cue(direct) - 1.0) < 0.15);
    }
}

TEST_CASE("transaural panning gives the ears of its own head the cues of a real source") {
    const Degrees azimuth{GENERATE(-25.0, -15.0, -5.0, 0.0, 10.0, 20.0)};
    Playback playback = on_preset("stereo", PanningLaw::transaural);
    const CueErrors measured = cue_errors(playback, measured_listener(*kemar()), azimuth);
    playback.hrtf = nullptr;
    const CueErrors parametric = cue_errors(playback, parametric_listener(), azimuth);
    CAPTURE(azimuth.value);
    for (const CueErrors errors : {measured, parametric}) {
        CHECK(errors.level_db < 1);
        CHECK(errors.time_us < 30);
    }
}

TEST_CASE("below 800 Hz transaural and VBAP differ in level by 3 dB at most, as in 7.6.3") {
    const double azimuth = GENERATE(-20.0, -15.0, 5.0, 10.0);
    const Buffer response = response_from({{azimuth}}, {preset_layout("stereo"), PanningLaw::transaural});
    const double side = std::tan(radians({azimuth})) / std::tan(pi / 6);
    for (const double hz : {100, 300, 500, 800})
        CHECK(level_at(response, 0, hz) - level_at(response, 1, hz) ==
              about(decibels((1 + side) / (1 - side)).value, 3));
}

TEST_CASE("transaural panning boosts by 12 dB at most, even on a front-back pair") {
    Playback playback = on_preset(GENERATE("stereo", "quad", "7.1.4"), PanningLaw::transaural);
    if (GENERATE(false, true))
        playback.hrtf = nullptr;
    const Buffer response = response_from({{GENERATE(70.0, 90.0, 170.0)}}, playback);
    double highest = 0;
    for (int step = 0; step < 120; ++step) {
        double power = 0;
        for (std::size_t c = 0; c < response.channels(); ++c)
            power += std::norm(4.0 * spectrum_at(response[c], 20 * std::exp2(step / 12.0)));
        highest = std::max(highest, power);
    }
    CHECK(10 * std::log10(highest) <= 12);
}

TEST_CASE("a preview of a loudspeaker sounds as a source in its place") {
    Playback preview = on_preset("quad");
    preview.preview = true;
    CHECK(snr_db(response_from({{135}}, on_headphones()).samples(),
                 response_from({{135}}, preview).samples()) > 80);
}

} // namespace acousma::test
