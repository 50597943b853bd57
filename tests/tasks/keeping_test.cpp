#include "app/engine/adm_osc.hpp"
#include "app/scene/performing.hpp"
#include "audio/files/output_set.hpp"
#include "audio/files/spool.hpp"
#include "tests/tasks/desk.hpp"

namespace acousma::test {
namespace {

void open_in(Desk& desk, const std::filesystem::path& file) {
    desk.workspace.open(file);
    desk.settle();
}

} // namespace

TEST_CASE("a save does not replace a scene that something else has changed, until it is told to") {
    const StateFolder folder;
    save_scene({scene_of({entity_of_noise(0, 1)})}, folder / "a.json");
    Desk desk;
    open_in(desk, folder / "a.json");
    for (const double yaw : {10, 20}) { // its own saves are no conflict
        desk.workspace.project().document.edit([&](Scene& scene) { scene.yaw = {yaw}; });
        desk.workspace.writer.save(folder / "a.json");
    }
    desk.settle();
    CHECK_FALSE(desk.workspace.writer.conflict);
    folder.text("a.json", "theirs");
    desk.workspace.writer.save(folder / "a.json");
    desk.settle();
    CHECK((desk.workspace.writer.conflict && bytes_of(folder / "a.json") == "theirs"));
    desk.workspace.writer.save(folder / "a.json", {}, ProjectWriter::Overwrite::always);
    desk.settle();
    CHECK(opened_scene(folder / "a.json").yaw == Degrees{20});
}

TEST_CASE("a scene saved under another name outlives the folder that it came from") {
    const StateFolder folder;
    std::filesystem::create_directory(folder / "old");
    Source beside = entity_of_noise(9, 2);
    beside.play(beside.sole_asset()->stored_in(folder.sound("old/2.wav", noise(2, 300, 2))));
    save_scene({scene_of({entity_of_noise(0, 1), beside})}, folder / "old/a.json");
    Desk desk;
    open_in(desk, folder / "old/a.json");
    desk.workspace.writer.save(folder / "b.json");
    desk.settle();
    std::filesystem::remove_all(folder / "old");
    for (unsigned seed = 1; const Source& source : opened_scene(folder / "b.json").sources)
        CHECK(snr_db(noise(2, 300, seed++).samples(), source.audio()->read(0, 300).samples()) > 100);
}

TEST_CASE("a scene that could not be opened again is not saved") {
    const StateFolder folder;
    Source source = entity_of_noise(0, 1);
    source.play(source.sole_asset()->stored_in(folder.sound("a.wav", noise(2, 300))));
    Scene scene = scene_of(std::vector(most_scene_sources + 1, source));
    if (GENERATE(false, true)) {
        scene = scene_of({source});
        scene.tags.set("TITLE", std::string(std::size_t{65} << 20, 'a'));
    }
    folder.text("a.json", "old");
    CHECK_THROWS_AS(save_scene({scene}, folder / "a.json"), Error);
    CHECK(bytes_of(folder / "a.json") == "old");
}

TEST_CASE("a scene's hall takes over from a preset, but not from the user's own") {
    const StateFolder folder;
    save_with_hall(scene_of({entity_of_noise(0, 1)}), {hall_named("Then"), calibration_dated("Monday")},
                   folder / "a.json");
    Desk desk;
    desk.document().apply(use_layout, preset_layout("quad"));
    open_in(desk, folder / "a.json");
    CHECK((desk.document().hall().layout == hall_named("Then") &&
           desk.document().hall().calibration.date == "Monday"));

    desk.shelf.forget("Then");
    desk.document().apply(use_layout, hall_named("Now"));
    desk.document().apply(use_calibration, calibration_dated("Friday"));
    open_in(desk, folder / "a.json");
    CHECK((desk.document().hall().layout == hall_named("Now") &&
           desk.document().hall().calibration.date == "Friday"));
    CHECK(desk.shelf.layouts() == std::vector{hall_named("Then")});

    desk.workspace.writer.save(folder / "a.json");
    desk.settle();
    CHECK(open_scene(folder / "a.json").hall.calibration.date == "Monday"); // the scene still names its own
}

TEST_CASE("a snapshot, an OSC move and an arrangement override a path, which is kept and saved") {
    const StateFolder folder;
    Scene scene = scene_of({entity_of_noise(0, 1)});
    scene.sources[0].mix.position = {{-40}};
    store_snapshot(scene, 1, {});
    const Path path{{{0}, {{90}}}, {{1}, {{100}}}};
    scene.sources[0].automation.path = path;
    const int how = GENERATE(0, 1, 2);
    if (how == 0)
        Glide(scene, 1, {}).apply(scene, 1, {});
    else if (how == 1)
        AdmOsc().handle({"/adm/obj/1/azim", {-40}}, scene);
    else
        arrange(scene, Arrangement::wide);
    save_scene({scene}, folder / "a.json");
    const Source saved = opened_scene(folder / "a.json").sources.at(0);
    CHECK(saved.position_at({0.5}).azimuth == Degrees{how == 2 ? 0.0 : -40.0});
    CHECK(*saved.automation.path == path);
}

TEST_CASE("the cache is right after a write to it has failed half way") {
    const StateFolder folder;
    Spool spool(rate, 2);
    const Buffer sound = noise(2, 1000);
    {
        const FullDisk full(3000);
        CHECK_THROWS_AS(spool.append(noise(2, 1000, 7), 1000), Error);
    }
    spool.append(sound, 1000);
    CHECK(snr_db(sound.samples(), spool.clip()->read(0, 1000).samples()) > 200);
}

TEST_CASE("if one file of a set cannot take its place, those before it are taken back") {
    const StateFolder folder;
    folder.text("old", "old");
    OutputSet outputs;
    for (const char* name : {"old", "new", "blocked"})
        write_text_file(folder / name, "new");
    std::filesystem::create_directories(folder / "blocked/by a folder");
    CHECK_THROWS_AS(outputs.commit(), Error);
    CHECK((bytes_of(folder / "old") == "old" && !std::filesystem::exists(folder / "new")));
}

} // namespace acousma::test
