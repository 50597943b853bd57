#include "app/formats/scene_file.hpp"
#include "app/scene/entities.hpp"
#include "app/tasks/recovery.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/files.hpp"
#include "tests/support/scenes.hpp"

namespace acousma::test {

TEST_CASE("unsaved work is offered back once its owner has gone, until it is discarded") {
    const Scratch scratch;
    setenv("XDG_STATE_HOME", (scratch / "state").c_str(), 1);
    Scene scene = scene_of({source_of(noise(2, 500), {{70}})});
    {
        Recovery recovery;
        recovery.keep({scene});
        scene.sources[0].gain = {-4};
        recovery.keep({scene});
        CHECK(Recovery::abandoned() == nullptr);
    }
    auto found = Recovery::abandoned();
    REQUIRE(found != nullptr);
    const Source back = found->restore().scene.sources.at(0);
    CHECK((back.gain == Decibels{-4} && back.position.azimuth == Degrees{70} && back.file.empty()));
    std::exchange(found, nullptr)->discard();
    CHECK(std::filesystem::is_empty(scratch / "state/acousma/unsaved"));
    CHECK(std::ranges::equal(back.audio()->read(0, 500).samples(), noise(2, 500).samples()));
}

TEST_CASE("when one missing sound is located, the others beside it are found too") {
    const Scratch scratch;
    const Scratch elsewhere;
    const auto scene =
        scratch.text("scene.json", R"({"version": 1, "sources": [{"file": "a.wav"}, {"file": "b.wav"}]})");
    const auto renamed = elsewhere.sound("c.wav", noise(1, 100));
    elsewhere.sound("b.wav", noise(1, 200));
    CHECK_THROWS_AS(load_scene(scene), MissingSound);
    const Scene found = load_scene(scene, {}, {{scratch / "a.wav", renamed}});
    CHECK((found.sources[0].name == "a" && found.sources[1].audio()->frames() == 200));
}

TEST_CASE("the parts of a source take over its place and settings") {
    Source whole = entity_at({0}, Recording::panned);
    whole.parts = {clip_in_memory(noise(2, 10), rate)};
    whole.position.azimuth = {90};
    whole.mute = true;
    Scene scene = scene_of({whole});
    const std::array stems{clip_in_memory(noise(2, 10, 2), rate), clip_in_memory(noise(2, 10, 3), rate)};
    hand_down(scene, whole.parts[0],
              playing(entities_of(Plan{nullptr, {{{0}, Part::lead}, {{0}}}}, Recording::panned), stems));
    REQUIRE(scene.sources.size() == 2);
    CHECK((scene.sources[0].name == "Lead" && scene.sources[0].parts[0] == stems[0] &&
           scene.sources[0].id != whole.id));
    CHECK((scene.sources[1].name == "Centre" && scene.sources[1].id == whole.id));
    CHECK((scene.sources[0].mute && scene.sources[0].position.azimuth == Degrees{90}));
}

} // namespace acousma::test
