#include "analysis/separation/method.hpp"
#include "audio/core/parallel.hpp"
#include "audio/core/samples.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/scenes.hpp"

namespace acousma::test {
namespace {

constexpr int low_rate = 16000; // keeps long cases quick

Stems stems_of(const Buffer& mix, Method method, const LocateOptions& options, int sample_rate = low_rate) {
    const SharedClip clip = clip_in_memory(mix, sample_rate);
    Stems stems;
    for (const SharedClip& stem :
         separate_to_spools(*clip, *make_separator(method, locate(survey(*clip), options), sample_rate)))
        stems.push_back(stem->read(0, stem->frames()));
    return stems;
}

Stems panned_trio(Seconds length) {
    return {panned(melody(1, length, low_rate), {24}), panned(melody(2, length, low_rate), {3}),
            panned(melody(3, length, low_rate), {-18})};
}

double worst_snr(const Stems& truth, const Stems& stems) {
    double worst = 1000;
    for (std::size_t k = 0; k < truth.size(); ++k)
        worst = std::min(worst, snr_db(truth[k].samples(), stems[k].samples()));
    return worst;
}

} // namespace

TEST_CASE("each method reaches its target on three panned lines, and the stems add up") {
    const auto [method, target] = GENERATE(std::pair{Method::histogram, 6.5}, std::pair{Method::live, 11.0},
                                           std::pair{Method::best, 14.0});
    const Stems truth = panned_trio({4});
    const Stems stems = stems_of(sum(truth), method, {.count = 3});
    CHECK(worst_snr(truth, stems) > target);
    CHECK(snr_db(sum(truth).samples(), sum(stems).samples()) > 90);
}

TEST_CASE("each method reaches its target through a head", "[slow]") {
    const auto [method, target] = GENERATE(std::pair{Method::histogram, 7.0}, std::pair{Method::live, 8.0},
                                           std::pair{Method::best, 11.0});
    const Stems truth{convolved(melody(1, {4}), kemar_response({40})),
                      convolved(melody(2, {4}), kemar_response({-30}))};
    CHECK(worst_snr(truth, stems_of(sum(truth), method, {.count = 2}, rate)) > target);
}

TEST_CASE("two sources that share every bin are still separated, which no mask can do") {
    const Stems truth{panned(noise(1, 30000, 1), {20}), panned(noise(1, 30000, 2), {-20})};
    CHECK(worst_snr(truth, stems_of(sum(truth), Method::live, {.azimuths = {{20}, {-20}}})) > 30);
}

TEST_CASE("an entity keeps its identity when it enters late or is silent for a minute", "[slow]") {
    Stems truth = panned_trio({80});
    for (std::size_t c = 0; c < 2; ++c) {
        std::ranges::fill(truth[0][c].first(std::size_t{68} * low_rate), 0.0F);
        std::ranges::fill(truth[2][c].subspan(std::size_t{10} * low_rate, std::size_t{60} * low_rate), 0.0F);
    }
    const Stems stems = stems_of(sum(truth), Method::best, {});
    REQUIRE(stems.size() == 3);
    CHECK(worst_snr(truth, stems) > 14);
    CHECK(snr_db(sum(truth).samples(), sum(stems).samples()) > 90);
}

TEST_CASE("the result does not depend on the thread count", "[slow]") {
    const Method method = GENERATE(Method::histogram, Method::live, Method::best);
    const Buffer mix = sum(panned_trio({17}));
    set_thread_count(1);
    const Stems alone = stems_of(mix, method, {Recording::binaural, 3});
    set_thread_count(5);
    const Stems together = stems_of(mix, method, {Recording::binaural, 3});
    set_thread_count(0);
    for (std::size_t k = 0; k < 3; ++k)
        CHECK(std::ranges::equal(alone[k].samples(), together[k].samples()));
}

TEST_CASE("stems made on demand equal those made in order, across the joins of blocks") {
    const SharedClip clip = clip_in_memory(sum(panned_trio({10})), low_rate);
    const auto separator = make_separator(Method::live, locate(survey(*clip)), low_rate);
    const auto start = static_cast<Frames>(separator->blocking(clip->frames()).length) - 3000;
    CHECK(snr_db(separate_to_spools(*clip, *separator)[1]->read(start, 9000).samples(),
                 separate_on_demand(clip, separator)[1]->read(start, 9000).samples()) > 120);
}

TEST_CASE("odd signals give finite stems that add up") {
    const Method method = GENERATE(Method::histogram, Method::live, Method::best);
    const Recording recording = GENERATE(Recording::panned, Recording::binaural);
    Buffer opposed = panned(noise(1, 3000), {0});
    apply_ramp(-1, -1, opposed[1]);
    Buffer steady(2, 3000);
    std::ranges::fill(steady.samples(), 0.5F);
    for (const Buffer& mix :
         {Buffer(2, 3000), noise(2, 1), noise(2, 3000, 1, 1e-9F), noise(2, 3000, 1, 1e4F), steady, opposed,
          panned(tone(440, 3000), {30}), panned(impulse(3000, 9), {0})}) {
        Buffer error = sum(stems_of(mix, method, {recording, 3}));
        add_scaled(mix.samples(), -1, error.samples());
        CHECK(peak(error.samples()) <= 1e-5 * peak(mix.samples()));
    }
}

} // namespace acousma::test
