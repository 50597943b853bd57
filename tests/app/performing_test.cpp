#include "app/formats/scene_file.hpp"
#include "app/scene/entities.hpp"
#include "app/scene/performing.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/files.hpp"
#include "tests/support/scenes.hpp"

namespace acousma::test {

TEST_CASE("a MIDI knob is learnt, saved, and then sets only what it was bound to") {
    using Message = std::array<unsigned char, 3>;
    const Scratch scratch;
    Scene scene = scene_of({source_of(noise(1, 9)), source_of(noise(1, 9))});
    std::optional<KnobTarget> learning{{scene.sources[1].id, "azimuth"}};
    CHECK_FALSE(take_midi(scene, Message{0x92, 60, 100}, learning)); // a note
    CHECK(take_midi(scene, Message{0xB2, 7, 64}, learning));
    learning = {scene.sources[0].id, "gain_db"};
    take_midi(scene, Message{0xB3, 7, 0}, learning);
    save_scene({scene}, scratch / "show.json");

    scene = opened_scene(scratch / "show.json");
    take_midi(scene, Message{0xB2, 7, 96}, learning);
    CHECK((scene.sources[1].mix.position.azimuth == Degrees{-90} &&
           scene.sources[0].mix.gain == Decibels{-48}));
    take_midi(scene, Message{0xB3, 7, 127}, learning);
    CHECK(scene.sources[0].mix.gain == Decibels{12});
    CHECK_FALSE(take_midi(scene, Message{0xB2, 8, 1}, learning));
}

TEST_CASE("a glide to a snapshot goes the short way round") {
    Scene scene = scene_of({source_of(noise(1, 9), {{-170}})});
    store_snapshot(scene, 3);
    scene.sources[0].mix.position.azimuth = {150};
    scene.sources[0].mix.gain = {-10};
    const Glide glide(scene, 3, {});
    glide.apply(scene, 0.5);
    CHECK(wrapped(scene.sources[0].mix.position.azimuth).value == about(170, 1e-9));
    CHECK(scene.sources[0].mix.gain.value == about(-5, 1e-9));
    glide.apply(scene, 1);
    CHECK(scene.sources[0].mix.position.azimuth == Degrees{-170});
}

TEST_CASE("an arrangement keeps a lead ahead, parts the others in their order, and can be taken back") {
    Scene scene = scene_of({entity_at({0}, Recording::panned), entity_at({10}, Recording::panned),
                            entity_at({0}, Recording::panned), entity_at({-5}, Recording::panned)});
    scene.sources[0].part = SongPart::lead;
    const Scene recorded = scene;
    arrange(scene, Arrangement::all_round);
    for (std::size_t s = 0; s < 4; ++s)
        CHECK(wrapped(scene.sources[s].mix.position.azimuth - Degrees{90} * static_cast<double>(s)) ==
              Degrees{0});
    arrange(scene, Arrangement::as_recorded);
    CHECK(scene == recorded);
}

} // namespace acousma::test
