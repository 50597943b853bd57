#include "app/scene/document.hpp"
#include "app/scene/entities.hpp"
#include "app/tasks/draft.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/scenes.hpp"

namespace acousma::test {
namespace {

Source noisy_entity(double origin, unsigned seed) {
    Source entity = entity_at({origin}, Recording::panned);
    entity.parts = {clip_in_memory(noise(2, 100, seed), rate)};
    return entity;
}

} // namespace

TEST_CASE("a whole gesture is one step of undo") {
    Document document({scene_of({noisy_entity(10, 1)})});
    const auto azimuth = [&]() -> Degrees& { return document.scene().sources[0].position.azimuth; };
    azimuth() = {20};
    azimuth() = {30};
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
    document.scene().sources[0].mute = true;
    document.checkpoint();
    const auto better = noisy_entity(10, 2).parts;
    document.rewrite([&](Scene& scene) { scene.sources[0].parts = better; });
    document.undo();
    CHECK(document.scene().sources[0].parts == better);
    CHECK_FALSE(document.modified());
}

TEST_CASE("separating again keeps what the user set, and the sources they added") {
    Scene scene = scene_of({noisy_entity(20, 1), noisy_entity(-20, 2), source_of(noise(1, 9))});
    scene.sources[0].name = "Voice";
    scene.sources[0].position.azimuth = {170};
    replace_entities(scene, {noisy_entity(21, 3), noisy_entity(0, 4)});
    REQUIRE(scene.sources.size() == 3);
    CHECK((scene.sources[0].name == "Voice" && scene.sources[0].position.azimuth == Degrees{170}));
    CHECK(origins_of(scene) == std::vector{Degrees{21}, Degrees{0}});
    CHECK(scene.sources[1].name == "Centre");
}

TEST_CASE("a draft's heirs keep the user's edits, and the whole sound") {
    Draft draft{{noisy_entity(0, 1), noisy_entity(0, 2), noisy_entity(0, 3)}, {}};
    draft.entities[0].part = SongPart::lead;
    Scene scene = scene_of(draft.entities);
    scene.sources[0].name = "Me";
    scene.sources[0].mute = true;
    scene.sources[2].gain = {-6};
    Draft::Heirs heirs{{draft.entities[0]}, {}, {draft.entities[2]}}; // the second was all but silent
    heirs[2][0].parts.push_back(draft.entities[1].parts[0]);
    hand_down(scene, draft, heirs);
    REQUIRE(scene.sources.size() == 2);
    CHECK(
        (scene.sources[0].name == "Me" && scene.sources[0].mute && scene.sources[0].part == SongPart::lead));
    CHECK(scene.sources[1].gain == Decibels{-6});
    CHECK(snr_db(sum({noise(2, 100, 1), noise(2, 100, 2), noise(2, 100, 3)}).samples(),
                 recording_of(scene)->read(0, 100).samples()) > 120);
}

TEST_CASE("a direction that was named the lead stays that when the others are corrected") {
    Scene scene = scene_of({noisy_entity(20, 1), noisy_entity(-20, 2)});
    scene.sources[0].part = SongPart::lead;
    scene.sources[0].name = "Lead";
    scene.sources[0].mute = true;
    replace_entities(scene, {noisy_entity(20, 3), noisy_entity(0, 4), noisy_entity(-20, 5)});
    hand_down(scene, scene.sources[0].audio(), std::vector{noisy_entity(20, 6)});
    CHECK((scene.sources[0].name == "Lead" && scene.sources[0].mute &&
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
