#include "analysis/notes/grouping.hpp"
#include "analysis/notes/notes.hpp"
#include "analysis/repair/repair.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/experiments.hpp"
#include "tests/support/signals.hpp"

namespace acousma::test {

TEST_CASE("a gap in a chord is filled with that chord, and nothing else is touched") {
    const Frames length = GENERATE(200, 9000);
    const Buffer chord = sum({tone(311, 40000), tone(523, 40000), noise(1, 40000, 1, 1e-4F)});
    Buffer damaged = chord;
    std::ranges::fill(damaged[0].subspan(15000, length), 0.9F);
    const Buffer mended = repaired(clip_in_memory(damaged, rate), {15000, 15000 + length})->read(0, 40000);
    CHECK(snr_db(chord[0].subspan(15000, length), mended[0].subspan(15000, length)) > 25);
    CHECK(std::ranges::equal(mended[0].first(15000), chord[0].first(15000)));
    CHECK(std::ranges::equal(mended[0].subspan(15000 + length), chord[0].subspan(15000 + length)));
}

TEST_CASE("many gaps, in any order and overlapping, are filled as they are one at a time") {
    const SharedClip damaged = clip_in_memory(noise(2, 3000), 8000);
    const std::vector<Gap> gaps{{2000, 2040}, {500, 700}, {690, 720}, {480, 510}, {600, 610}, {2990, 4000}};
    SharedClip in_turn = damaged;
    for (const Gap gap : gaps)
        in_turn = clip_in_memory(repaired(in_turn, gap)->read(0, 3000), 8000);
    const SharedClip together = repaired(damaged, gaps, RepairMethod::automatic, {});
    for (const Frames start : {-10, 650, 695})
        CHECK(
            std::ranges::equal(together->read(start, 3020).samples(), in_turn->read(start, 3020).samples()));
}

TEST_CASE("a vibrato goes on through a gap of 400 ms", "[slow]") {
    Buffer sung = vibrato_tone({2.4});
    repair(sung[0], rate, {rate, rate * 14 / 10});
    for (int centre = rate + 1000; centre < rate * 14 / 10; centre += 1000)
        CHECK(strongest_hz(sung[0].subspan(centre - 400, 800), 1900, 2100) ==
              about(2000 + 50 * std::sin(2 * pi * 4 * centre / rate), 10));
}

TEST_CASE("a gap at either end, or in silence, is filled with something sensible") {
    const Gap gap = GENERATE(Gap{0, 3000}, Gap{3000, 6000}, Gap{1, 5999}, Gap{100, 101});
    for (Buffer sound : {tone(440, 6000), Buffer(1, 6000)}) {
        repair(sound[0], rate, gap);
        CHECK(std::ranges::all_of(sound[0], [](float sample) { return std::abs(sample) < 0.7F; }));
    }
}

TEST_CASE("notes are found where they begin, at their pitch") {
    const std::array pitches{220.0, 330.0, 293.7, 82.4};
    Buffer line = noise(1, 2 * rate, 1, 1e-4F);
    for (int note = 0; note < 4; ++note)
        for (int n = 0; n < rate * 4 / 10; ++n)
            for (int rank = 1; rank <= 6; ++rank)
                line[0][rate / 5 + note * rate * 4 / 10 + n] += static_cast<float>(
                    0.2 / rank * std::min({1.0, n / 400.0, (rate * 0.4 - n) / 400}) *
                    std::exp(-2.0 * n / rate) * std::sin(2 * pi * rank * pitches[note] * n / rate));
    const std::vector<NoteFrame> frames = notes_of(*clip_in_memory(line, rate));
    std::vector<double> onsets;
    for (const NoteFrame& frame : frames)
        if (frame.onset)
            onsets.push_back(frame.time.value);
    REQUIRE(onsets.size() == 4);
    for (int note = 0; note < 4; ++note) {
        CHECK(onsets[note] ==
              about(0.2 + 0.4 * note, 0.031)); // within which partials are heard as one (8.1.1)
        CHECK(1200 * std::log2(frames[40 + 40 * note].hz / pitches[note]) == about(0, 10));
    }
    CHECK(frames[5].hz == 0);
}

TEST_CASE("partials with one vibrato are alike by 8.11, whatever its depth, and others are not") {
    const auto course = [](double turn, double depth, unsigned seed) {
        const Buffer jitter = noise(1, 100, seed, 0.05F);
        std::vector<double> cents(100);
        for (int n = 0; n < 100; ++n)
            cents[n] = 6000 + depth * std::sin(turn * n) + jitter[0][n];
        return cents;
    };
    CHECK(evolution_dissimilarity(course(0.5, 40, 1), course(0.5, 25, 2)) < 1.2);
    CHECK(evolution_dissimilarity(course(0.5, 40, 1), course(0.8, 40, 2)) > 5);
}

} // namespace acousma::test
