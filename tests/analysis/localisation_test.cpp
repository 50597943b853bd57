#include "analysis/localisation/bin_azimuth.hpp"
#include "analysis/localisation/locate.hpp"
#include "analysis/localisation/tracker.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/scenes.hpp"

namespace acousma::test {
namespace {

Directions directions_in(const Buffer& mix, const LocateOptions& options = {}) {
    return locate(survey(*clip_in_memory(mix, rate)), options).directions;
}

Buffer panned_band(const std::vector<double>& azimuths, unsigned seed = 0) {
    std::vector<Buffer> images;
    images.reserve(azimuths.size());
    for (const double azimuth : azimuths)
        images.push_back(panned(melody(++seed, {4}), {azimuth}));
    return sum(images);
}

} // namespace

TEST_CASE("a bin's azimuth inverts the head model, however often its phase has wrapped") {
    const double sine = GENERATE(-0.9, -0.3, 0.1, 0.6);
    for (const double hz : {200, 1000, 3000, 9000}) {
        const HeadCues head = head_cues(hz);
        const float ratio = amplitude({head.level_db(sine)});
        const Complex cross = std::polar(ratio, static_cast<float>(head.phase(sine)));
        CHECK(binaural_lateral(ratio * ratio, 1, cross.real(), cross.imag(), BinHead::at(hz)) ==
              about(sine, 0.01));
    }
}

TEST_CASE("EM recovers the Gaussians that a histogram was drawn from") {
    Histogram histogram{Degrees{90}};
    for (std::size_t cell = 0; cell < Histogram::cells; ++cell) {
        const double x = histogram.azimuth(cell).value;
        histogram.weights[cell] =
            (0.7 * std::exp(-square((x + 20) / 8) / 2) / 8 + 0.3 * std::exp(-square((x - 15) / 5) / 2) / 5) *
            histogram.cell_width().value / std::sqrt(2 * pi);
    }
    const auto mixture = fit_mixture(histogram, std::array{Degrees{-24}, Degrees{12}}, {5});
    CHECK(mixture[0].weight == about(0.7, 0.01));
    CHECK(mixture[0].mean.value == about(-20, 0.1));
    CHECK(mixture[1].deviation.value == about(5, 0.1));
}

TEST_CASE("panned sources are counted and placed, hard-panned ones too") {
    const auto azimuths = GENERATE(std::vector{30.0, -30.0}, std::vector{30.0, 4.0, -17.0},
                                   std::vector{22.0, 9.0, -3.0, -26.0});
    const Directions found = directions_in(panned_band(azimuths));
    CHECK(found.recording == Recording::panned);
    REQUIRE(found.size() == azimuths.size());
    for (std::size_t k = 0; k < found.size(); ++k)
        CHECK(found.azimuths[k].value == about(azimuths[k], 0.3));
}

TEST_CASE("sources heard through a head are told from panned ones, counted and placed", "[slow]") {
    const std::array azimuths{50.0, 10.0, -35.0};
    std::vector<Buffer> images;
    images.reserve(azimuths.size());
    for (unsigned k = 0; k < azimuths.size(); ++k)
        images.push_back(convolved(melody(k + 1, {4}), kemar_response({azimuths[k]})));
    const Directions found = directions_in(sum(images));
    CHECK(found.recording == Recording::binaural);
    REQUIRE(found.size() == 3);
    for (std::size_t k = 0; k < 3; ++k)
        CHECK(found.azimuths[k].value == about(azimuths[k], 5));
}

TEST_CASE("white noise through KEMAR is located to a mean of 5 degrees within +-65", "[slow]") {
    double total = 0;
    for (int azimuth = -65; azimuth <= 65; azimuth += 5) {
        const Buffer ears = convolved(noise(1, 22050), kemar_response({1.0 * azimuth}));
        total += std::abs(directions_in(ears, {.count = 1}).azimuths[0].value - azimuth);
    }
    CHECK(total / 27 < 5);
}

TEST_CASE("a count that is asked for is given, all different, whatever is there") {
    const Recording recording = GENERATE(Recording::panned, Recording::binaural);
    for (const Buffer& mix : {Buffer(2, 9000), panned(tone(440, 9000), {0}), noise(2, 10)}) {
        const Directions found = directions_in(mix, {recording, most_sources});
        CHECK(found.size() == most_sources);
        CHECK(std::ranges::adjacent_find(found.azimuths) == found.azimuths.end());
    }
}

TEST_CASE("the tracker keeps a source in its slot while others come and go") {
    SourceTracker tracker;
    const auto slot_at = [&](double azimuth) {
        const SourceTracker::Sources& now = tracker.sources();
        const auto found = std::ranges::find_if(now.directions.azimuths,
                                                [&](Degrees a) { return std::abs(a.value - azimuth) < 1; });
        return found == now.directions.azimuths.end()
                   ? -1
                   : static_cast<int>(now.slots[found - now.directions.azimuths.begin()]);
    };
    tracker.update(*clip_in_memory(panned_band({20, -15}), rate));
    const int kept = slot_at(-15);
    REQUIRE(kept >= 0);
    const SharedClip later = clip_in_memory(panned_band({3, -15}), rate);
    tracker.update(*later);
    CHECK(slot_at(20) >= 0); // it may only be resting
    CHECK(slot_at(3) >= 0);
    tracker.update(*later);
    CHECK(slot_at(20) == -1);
    CHECK(slot_at(-15) == kept);
}

} // namespace acousma::test
