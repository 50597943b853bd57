#include "app/scene/document.hpp"
#include "app/scene/entities.hpp"
#include "app/scene/replacing_stems.hpp"
#include "app/scene/separation_operations.hpp"
#include "app/scene/source_operations.hpp"
#include "app/tasks/draft.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/scenes.hpp"

namespace acousma::test {
namespace {

Source noisy_entity(double origin, unsigned seed) {
    Source entity = entity_at({origin}, Recording::panned);
    entity.play(Asset(clip_in_memory(noise(2, 100, seed), rate)));
    return entity;
}

} // namespace

TEST_CASE("a whole gesture is one step of undo") {
    Document document({scene_of({noisy_entity(10, 1)})});
    const auto azimuth = [&] { return document.scene().sources[0].mix.position.azimuth; };
    const std::array ids{document.scene().sources[0].id};
    document.apply(nudge_sources, ids, Position{{10}, {0}, {0}});
    document.apply(nudge_sources, ids, Position{{10}, {0}, {0}});
    document.checkpoint();
    CHECK(document.modified());
    document.undo();
    CHECK(azimuth() == Degrees{10});
    CHECK_FALSE((document.can_undo() || document.modified()));
    document.redo();
    CHECK(azimuth() == Degrees{30});
}

TEST_CASE("better stems reach every step of history, and are no edit") {
    Document document({scene_of({noisy_entity(10, 1)})});
    document.apply(set_mute, std::array{document.scene().sources[0].id}, true);
    document.checkpoint();
    const Asset better = another_stem(noise(2, 100));
    document.rewrite([&](Scene& scene) { scene.sources[0].play(better); });
    document.undo();
    CHECK(document.scene().sources[0].plays(better));
    CHECK_FALSE(document.modified());
}

TEST_CASE("the steps of undo share a path, however many there are") {
    Source source = noisy_entity(0, 1);
    source.automation.path = Path(100'000);
    Document document(scene_of({source}));
    for (int step = 0; step < 200; ++step) {
        document.apply(change_gain, std::array{source.id}, Decibels{-0.1});
        document.checkpoint();
    }
    CHECK_FALSE(document.ever([&](const Scene& scene) {
        return scene.sources[0].automation.path->data() != source.automation.path->data();
    }));
}

TEST_CASE("an operation that would pass a limit is refused, and changes nothing") {
    Scene full;
    while (full.has_room_for(1))
        full.sources.push_back(noisy_entity(0, full.sources.size()));
    Document document(full);
    CHECK_THROWS_WITH(document.apply(add_sources, std::array{noisy_entity(0, 999)}, Seconds()),
                      ContainsSubstring("at most 128 sources"));
    CHECK(document.scene() == full);

    // Better stems cannot be refused, so those that have no room stay together.
    replace_stem(full, Source(full.sources[0]), std::array{noisy_entity(0, 201), noisy_entity(0, 202)});
    CHECK(full.sources.size() == most_scene_sources);
    CHECK(snr_db(sum({noise(2, 100, 201), noise(2, 100, 202)}).samples(),
                 full.sources[0].audio()->read(0, 100).samples()) > 120);
}

TEST_CASE("an asset is known by its samples, and one that is made from it by its recipe") {
    const auto asset = [](unsigned seed, int sample_rate = rate) {
        return Asset(clip_in_memory(noise(2, 40000, seed), sample_rate));
    };
    Buffer changed = noise(2, 40000);
    changed[1][39999] = 0;
    CHECK(asset(1) == asset(1));
    CHECK((asset(1) != asset(2) && asset(1) != asset(1, 48000) &&
           asset(1) != Asset(clip_in_memory(changed, rate))));
    CHECK(sum_of(std::array{asset(1), asset(2)}) == sum_of(std::array{asset(1), asset(2)}));
    CHECK(sum_of(std::array{asset(1), asset(2)}) != sum_of(std::array{asset(1), asset(3)}));
}

TEST_CASE("separating again keeps what the user set, and the sources they added") {
    Scene scene = scene_of({noisy_entity(20, 1), noisy_entity(-20, 2), source_of(noise(1, 9))});
    scene.sources[0].name = "Voice";
    scene.sources[0].mix.position.azimuth = {170};
    replace_entities(scene, {noisy_entity(21, 3), noisy_entity(0, 4)});
    REQUIRE(scene.sources.size() == 3);
    CHECK((scene.sources[0].name == "Voice" && scene.sources[0].mix.position.azimuth == Degrees{170}));
    CHECK(origins_of(scene) == std::vector{Degrees{21}, Degrees{0}});
    CHECK(scene.sources[1].name == "Centre");
}

TEST_CASE("refined stems keep the user's edits, and the whole sound") {
    Draft draft{{noisy_entity(0, 1), noisy_entity(0, 2), noisy_entity(0, 3)}, {}};
    draft.entities[0].part = SongPart::lead;
    Scene scene = scene_of(draft.entities);
    scene.sources[0].name = "Me";
    scene.sources[0].mix.mute = true;
    scene.sources[2].mix.gain = {-6};
    RefinedStems refined{{draft.entities[0]}, {}, {draft.entities[2]}}; // the second was all but silent
    refined[2][0].play(sum_of(std::array{*draft.entities[2].sole_asset(), *draft.entities[1].sole_asset()}));
    replace_stems(scene, draft.entities, refined);
    REQUIRE(scene.sources.size() == 2);
    CHECK((scene.sources[0].name == "Me" && scene.sources[0].mix.mute &&
           scene.sources[0].part == SongPart::lead));
    CHECK(scene.sources[1].mix.gain == Decibels{-6});
    CHECK(snr_db(sum({noise(2, 100, 1), noise(2, 100, 2), noise(2, 100, 3)}).samples(),
                 recording_of(scene).value().clip()->read(0, 100).samples()) > 120);
}

TEST_CASE("a direction that was named the lead stays that when the others are corrected") {
    Scene scene = scene_of({noisy_entity(20, 1), noisy_entity(-20, 2)});
    scene.sources[0].part = SongPart::lead;
    scene.sources[0].name = "Lead";
    scene.sources[0].mix.mute = true;
    replace_entities(scene, {noisy_entity(20, 3), noisy_entity(0, 4), noisy_entity(-20, 5)});
    replace_stem(scene, Source(scene.sources[0]), std::vector{noisy_entity(20, 6)});
    CHECK((scene.sources[0].name == "Lead" && scene.sources[0].mix.mute &&
           scene.sources[0].part == SongPart::lead));
}

TEST_CASE("two merged entities sound as their sum") {
    Scene scene = scene_of({noisy_entity(20, 1), noisy_entity(10, 2)});
    merge_entities(scene, scene.sources[0].id, scene.sources[1].id);
    REQUIRE(scene.sources.size() == 1);
    CHECK(scene.sources[0].name == "Left 15");
    CHECK(snr_db(sum({noise(2, 100, 1), noise(2, 100, 2)}).samples(),
                 rendered(scene, on_preset("stereo")).samples()) > 120);
}

} // namespace acousma::test
