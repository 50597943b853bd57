#include "app/scene/document.hpp"
#include "app/scene/partial_operations.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/scenes.hpp"

namespace acousma::test {
namespace {

/// Two tones, to the left of centre, with the partials of the higher selected.
struct TwoTones {
    Buffer sound = panned(sum({tone(440, rate, rate, 0.2F), tone(1500, rate, rate, 0.2F)}), {15});
    Document document{scene_of({source_of(sound)})};
    PartialSelection selection{{source().id, source().regions->front().id},
                               std::make_shared<PartialModel>(model_of(*source().audio(), {}))};

    TwoTones() {
        for (const Track& track : selection.opened->tracks)
            if (std::abs(track[track.size() / 2].hz - 1500) < 20)
                selection.tracks.insert(track.id);
    }

    const Source& source(std::size_t index = 0) const { return document.scene().sources.at(index); }

    /// In decibels against the recorded tones, over a tenth of a second.
    double level(double hz, double from, std::size_t index = 0, std::size_t channel = 0) const {
        const Buffer now = source(index).audio()->read(frames_in({from}, rate), rate / 10);
        return 20 * std::log10(tone_level(now[channel], hz) / tone_level(sound[channel], 440) + 1e-12);
    }
};

} // namespace

TEST_CASE("a selection of partials has a gain and a fine tuning, in the scene and under its undo") {
    TwoTones tones;
    tones.document.apply(amplify_partials, tones.selection, Decibels{-12});
    CHECK(tones.level(1500, 0.4) == about(-12, 0.1));
    CHECK(tones.level(1500, 0.4, 0, 1) == about(-12, 0.1));
    CHECK(tones.level(440, 0.4) == about(0, 0.01));
    tones.document.checkpoint();

    tones.document.apply(transpose_partials, tones.selection, 30);
    CHECK(strongest_hz(tones.source().audio()->read(5000, 30000)[0], 1400, 1600) ==
          about(1500 * std::exp2(30.0 / 1200), 0.1));
    tones.document.undo();
    CHECK(tones.level(1500, 0.4) == about(-12, 0.1));
    tones.document.undo();
    CHECK(std::ranges::equal(tones.source().audio()->read(0, rate).samples(), tones.sound.samples()));
}

TEST_CASE("a selection can be a stretch of time, and the rest of its partials stays as recorded") {
    TwoTones tones;
    tones.selection.times = {{0.3}, {0.6}};
    for (int step = 0; step < 4; ++step)
        tones.document.apply(amplify_partials, tones.selection, Decibels{-5});
    CHECK(tones.level(1500, 0.4) == about(-20, 0.2));
    CHECK(model_in(tones.document.scene(), tones.selection)->tracks.size() ==
          tones.selection.opened->tracks.size() + 2);
    const Buffer now = tones.source().audio()->read(0, rate);
    CHECK(snr_db(tones.sound[0].first(12000), now[0].first(12000)) > 90);
    CHECK(snr_db(tones.sound[0].subspan(28000), now[0].subspan(28000)) > 90);
}

TEST_CASE("partials become a source of their own, and the scene sounds as it did") {
    TwoTones tones;
    tones.document.apply(extract_partials, tones.selection, new_id());
    CHECK((tones.level(1500, 0.4, 0) < -40 && tones.level(440, 0.4, 1) < -80));
    CHECK(tones.level(1500, 0.4, 1) == about(0, 0.05));
    CHECK(snr_db(tones.sound.samples(), rendered(tones.document.scene(), on_preset("stereo")).samples()) >
          100);
}

} // namespace acousma::test
