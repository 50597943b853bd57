// What keeps many moving sources and large arrays in time must not change how they sound.

#include "audio/core/samples.hpp"
#include "spatial/render/renderer.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/scenes.hpp"

namespace acousma::test {
namespace {

constexpr std::size_t turn_blocks = 256;

/// One turn of a tone of whole periods, as the last of `count` voices. The others move too, unheard.
Buffer circling_among(std::size_t count, const Rig& rig) {
    constexpr std::size_t run_up = 16;
    VoiceGroup voices(rig, std::vector<VoiceSetup>(count));
    voices.keep_in_time();
    const std::size_t frames = turn_blocks * rig.block;
    const Buffer sound = tone(750.0 * rate / static_cast<double>(frames), frames);
    Buffer input(1, rig.block);
    Buffer heard(rig.panner->outputs(), frames);
    for (std::size_t block = 0; block < run_up + turn_blocks; ++block) {
        const std::size_t place = block % turn_blocks * rig.block;
        copy_frames(sound, place, input, 0, rig.block);
        const Position position{{360.0 * static_cast<double>(block) / turn_blocks}};
        for (std::size_t v = 0; v < count; ++v)
            voices.play(v, input, {.position = position, .gain = v + 1 < count ? 1e-9F : 1, .on_path = true},
                        1);
        copy_frames(voices.finish(), 0, heard, place, rig.block);
    }
    return heard;
}

} // namespace

TEST_CASE("in a crowd that takes turns at its filters, a source still moves without steps", "[slow]") {
    const Rig rig(GENERATE(on_headphones(), on_preset("ring8", PanningLaw::transaural)), rate);
    const Buffer heard = circling_among(160, rig);
    Fft fft(heard.frames());
    double inside = 0;
    double outside = 0;
    for (std::size_t c = 0; c < heard.channels(); ++c) {
        std::ranges::copy(heard[c], fft.time().begin());
        fft.forward();
        for (std::size_t bin = 0; bin < fft.bins(); ++bin)
            (bin >= 450 && bin <= 1050 ? inside : outside) += std::norm(fft.spectrum()[bin]);
    }
    CHECK(10 * std::log10(outside / inside) < -60); // as for a source alone
    // It is two blocks late, which is 2.8 degrees. Between loudspeakers 45 apart that alone gives 21 dB.
    const double likeness = snr_db(circling_among(1, rig).samples(), heard.samples());
    CHECK((likeness > 15 && likeness < 60));
}

TEST_CASE("however many emitters move, few are rerouted in a block and each has its turn") {
    const auto [count, every] =
        GENERATE(table<std::size_t, std::size_t>({{76, 1}, {77, 2}, {192, 3}, {268, 4}}));
    RerouteBudget budget;
    std::vector<std::size_t> busy_until(count);
    for (std::size_t block = 0; block < 40; ++block, budget.next_block()) {
        std::size_t rerouted = 0;
        for (std::size_t& until : busy_until)
            if (const std::size_t blocks = budget.ask(block < until); blocks > 0) {
                until = block + blocks;
                ++rerouted;
            }
        CHECK(rerouted <= 76);
        if (block > 8) // none is left standing, and none lags more than it must
            CHECK((std::ranges::min(busy_until) > block && std::ranges::max(busy_until) <= block + every));
    }
}

TEST_CASE("signals that reach every output of a large array are summed by their ramped gains") {
    constexpr std::size_t signals = 21;
    constexpr std::size_t outputs = 40;
    constexpr std::size_t frames = 77;
    const Buffer sounds = noise(signals, frames, 1);
    const Buffer starts = noise(signals, outputs, 2);
    const Buffer ends = noise(signals, outputs, 3);
    GainMatrix matrix(outputs, frames);
    Buffer sum(outputs, frames);
    Buffer wanted(outputs, frames);
    for (std::size_t s = 0; s < signals; ++s) {
        const auto end = (s % 3 == 0 ? starts : ends)[s];
        matrix.add(sounds[s], starts[s], end, sum);
        for (std::size_t c = 0; c < outputs; ++c)
            for (std::size_t i = 0; i < frames; ++i)
                wanted[c][i] +=
                    sounds[s][i] * std::lerp(starts[s][c], end[c], static_cast<float>(i + 1) / frames);
    }
    matrix.flush(sum);
    CHECK(snr_db(wanted.samples(), sum.samples()) > 120);
}

TEST_CASE("a change of distance fades from the old air to the new over one block") {
    const AirFilters air(rate, 32);
    const auto second_block = [&](Metres first, Metres second) {
        Propagation way(air, 1, 256, rate, false);
        Buffer block = noise(1, 256, 1);
        way.process(block, first, true);
        block = noise(1, 256, 2);
        way.process(block, second, true);
        return block;
    };
    Buffer wanted(1, 256);
    add_ramped(second_block({5}, {5})[0], 1, 0, wanted[0]);
    add_ramped(second_block({90}, {90})[0], 0, 1, wanted[0]);
    CHECK(snr_db(wanted[0], second_block({5}, {90})[0]) > 110);
}

} // namespace acousma::test
