#include "app/formats/scene_file.hpp"
#include "app/scene/entities.hpp"
#include "app/scene/replacing_stems.hpp"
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
        recovery.keep(scene);
        scene.sources[0].mix.gain = {-4};
        recovery.keep(scene);
        CHECK(Recovery::abandoned() == nullptr);
    }
    auto found = Recovery::abandoned();
    REQUIRE(found != nullptr);
    const Source back = found->restore({}).scene.sources.at(0);
    CHECK((back.mix.gain == Decibels{-4} && back.mix.position.azimuth == Degrees{70} &&
           back.sole_asset()->file().empty()));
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
    CHECK_THROWS_AS(opened_scene(scene), MissingSound);
    const Scene found = opened_scene(scene, {}, {{scratch / "a.wav", renamed}});
    CHECK((found.sources[0].name == "a" && found.sources[1].audio()->frames() == 200));
}

TEST_CASE("the parts of a source take over its place and settings") {
    Source whole = entity_at({0}, Recording::panned);
    whole.play(Asset(clip_in_memory(noise(2, 10), rate)));
    whole.mix.position.azimuth = {90};
    whole.mix.mute = true;
    Scene scene = scene_of({whole});
    const std::array stems{another_stem(noise(2, 10, 2)), another_stem(noise(2, 10, 3))};
    replace_stem(scene, whole,
                 playing(entities_of(Plan{nullptr, {{{0}, Part::lead}, {{0}}}}, Recording::panned), stems));
    REQUIRE(scene.sources.size() == 2);
    CHECK((scene.sources[0].name == "Lead" && scene.sources[0].plays(stems[0]) &&
           scene.sources[0].id != whole.id));
    CHECK((scene.sources[1].name == "Centre" && scene.sources[1].id == whole.id));
    CHECK((scene.sources[0].mix.mute && scene.sources[0].mix.position.azimuth == Degrees{90}));
}

} // namespace acousma::test
