#include "analysis/resynthesis/formants.hpp"
#include "analysis/resynthesis/resynthesis.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/signals.hpp"

namespace acousma::test {
namespace {

/// Harmonics of 150 Hz under one formant at 1200 Hz.
Buffer vowel() {
    std::vector<Buffer> harmonics;
    for (int hz = 150; hz < 4000; hz += 150)
        harmonics.push_back(
            tone(hz, rate / 2, rate, static_cast<float>(0.1 / (1 + square((hz - 1200) / 250.0)))));
    return sum(harmonics);
}

template <class Formant>
Buffer played_at_100_hz(const Formant& formant) {
    std::vector<double> turns(8820);
    for (std::size_t n = 0; n < turns.size(); ++n)
        turns[n] = 100.0 * static_cast<double>(n) / rate;
    Buffer sound(1, turns.size());
    formant.add_to(turns, sound[0]);
    return sound;
}

} // namespace

TEST_CASE("an FM formant has Bessel's sidebands, and a summed one falls by its ratios") {
    FmFormant modulated(1);
    modulated.carrier = 12;
    const Buffer fm = played_at_100_hz(modulated);
    const Buffer summed =
        played_at_100_hz(SummedFormant{.below = 0.3, .above = 0.6, .highest = 15, .carrier = 12});
    const std::array bessel{0.76520, 0.44005, 0.11490, 0.01956}; // J_n(1), from tables
    for (int n = -3; n <= 3; ++n) {
        CHECK(tone_level(fm[0], 1200 + 100 * n) == about(bessel[std::abs(n)], 1e-3));
        CHECK(tone_level(summed[0], 1200 + 100 * n) == about(std::pow(n < 0 ? 0.3 : 0.6, std::abs(n)), 1e-3));
    }
    CHECK(tone_level(summed[0], 1600) < 1e-4);
}

TEST_CASE("a vowel that is made anew at another pitch keeps its formant and its level", "[slow]") {
    const SoundModel model = GENERATE(SoundModel::fm, SoundModel::summation, SoundModel::filter);
    const Buffer sound = vowel();
    const Buffer made = by_formants(sound, rate, {model, 12 * std::log2(200.0 / 150)});
    const auto middle = made[0].subspan(5000, 12000);
    CAPTURE(model);
    CHECK(strongest_hz(middle, 100, 4000) == about(1200, 3));
    CHECK(tone_level(middle, 1400) > 30 * tone_level(middle, 1350));
    CHECK(power_db(middle) == about(power_db(sound[0]), 1.5));
}

TEST_CASE("damped sinusoids give a sound back in its place, and transpose it in its own time", "[slow]") {
    const Buffer sound = panned(sum({tone(440, 12000), tone(1500, 12000, rate, 0.2F)}), {12});
    const SharedClip clip = clip_in_memory(sound, rate);
    const Buffer same = resynthesised(*clip, {})->read(3000, 6000);
    CHECK(snr_db(clip->read(3000, 6000).samples(), same.samples()) > 40);
    const SharedClip higher = resynthesised(*clip, {.semitones = 7});
    CHECK(higher->frames() == clip->frames());
    for (const double hz : {440, 1500})
        CHECK(tone_level(higher->read(3000, 6000)[0], hz * std::exp2(7 / 12.0)) ==
              about(tone_level(sound[0], hz), 0.01));
}

} // namespace acousma::test
