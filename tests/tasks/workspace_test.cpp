#include "app/tasks/layout_shelf.hpp"
#include "app/tasks/saving.hpp"
#include "tests/tasks/desk.hpp"

#include <future>

namespace acousma::test {
namespace {

Opened one_noise() {
    return {{scene_of({source_of(noise(1, 300))})}};
}

/// A recording whose refinement, to noise of seed 2, waits for `go`.
Opened drafted(const std::shared_future<void>& go) {
    const Draft draft{{entity_of_noise(0, 1)}, [go](const Progress&) {
                          go.wait();
                          return Draft::Heirs{{entity_of_noise(0, 2)}};
                      }};
    return {.work = {scene_of(draft.entities)}, .draft = draft};
}

/// A song's parts, all in the centre.
Opened song() {
    std::vector entities{entity_of_noise(0, 1, 8000), entity_of_noise(0, 2, 8000),
                         entity_of_noise(0, 3, 8000)};
    entities[0].part = SongPart::lead;
    entities[1].part = SongPart::bass;
    const Scene scene = scene_of(entities);
    return {.work = {scene},
            .analysis = analyse(recording_of(scene), {.recording = Recording::panned, .azimuths = {{0}}})};
}

} // namespace

TEST_CASE(
    "writes that wait for a refinement are all done, as they were asked for, after another file is opened") {
    const StateFolder folder;
    Desk desk;
    Workspace& workspace = desk.workspace;
    std::promise<void> go;
    workspace.replace(drafted(go.get_future().share()), "song.wav");
    workspace.piece().scene().sources[0].gain = {-3};
    workspace.save(folder / "a.json");
    workspace.piece().scene().sources[0].gain = {-9};
    workspace.export_to(folder / "b.txt", "Exporting", [&](const Work& work, const Progress&) {
        folder.text("b.txt", std::to_string(std::lround(work.scene.sources[0].gain.value)));
        return "";
    });
    workspace.replace(one_noise(), "other.wav");
    workspace.question.value().discard();
    desk.frame();
    go.set_value();
    desk.settle();
    const Source saved = load_scene(folder / "a.json").sources.at(0);
    CHECK(saved.gain == Decibels{-3});
    CHECK(snr_db(noise(2, 300, 2).samples(), saved.audio()->read(0, 300).samples()) > 100);
    CHECK(bytes_of(folder / "b.txt") == "-9");
    CHECK(workspace.piece().file == "other.wav");
}

TEST_CASE("an edit made while a file is opening is asked about") {
    const StateFolder folder;
    Desk desk;
    desk.workspace.replace(one_noise(), "first.wav");
    desk.workspace.open(folder.sound("second.wav", noise(1, 300)));
    desk.workspace.piece().scene().sources[0].mute = true;
    desk.settle();
    CHECK(desk.workspace.question);
    CHECK(desk.workspace.piece().scene().sources[0].mute);
}

TEST_CASE("a safety copy that failed is reported once, and made later") {
    const StateFolder folder;
    Desk desk;
    desk.workspace.replace(one_noise(), "first.wav");
    desk.workspace.piece().scene().yaw = {10};
    {
        const FullDisk full;
        int frames = 0;
        desk.run_until([&] { return !desk.messages.errors.empty() && ++frames > 50; });
    }
    desk.run_until([&] { return desk.workspace.safety.holds(desk.workspace.work()); });
    CHECK(desk.messages.errors.size() == 1);
}

TEST_CASE("a layout and a calibration are undone, asked about, recovered and saved with the scene") {
    const StateFolder folder;
    std::optional<Desk> desk(std::in_place);
    desk->workspace.work().layout = hall_named("Hall");
    desk->frame();
    desk->workspace.work().calibration = calibration_dated("Monday");
    desk->frame();
    desk->workspace.work().layout = preset_layout("quad");
    desk->workspace.piece().document().undo();
    desk->workspace.before_quitting([] { FAIL("it did not ask"); });
    desk->run_until([&] { return desk->workspace.safety.holds(desk->workspace.work()); });

    desk.emplace();
    desk->workspace.recover();
    desk->settle();
    desk->workspace.save(folder / "hall.json");
    desk->settle();
    CHECK_FALSE(desk->workspace.piece().document().modified());
    std::vector<std::string> notices;
    const Work back = load_work(folder / "hall.json", notices);
    CHECK(back.layout == hall_named("Hall"));
    CHECK((back.calibration.date == "Monday" && back.calibration.takes->size() == 1));
}

TEST_CASE("layouts stay on the shelf between runs, and none takes another's place") {
    const Scratch folder;
    LayoutShelf shelf(folder / "layouts");
    std::optional<Layout> in_use = hall_named("Hall");
    shelf.follow(in_use);
    in_use->speakers.pop_back();
    shelf.expect_newcomer();
    shelf.follow(in_use);
    in_use = preset_layout("5.1");
    shelf.follow(in_use);
    in_use.value().speakers[0].gain = {-1};
    shelf.follow(in_use);
    const std::vector<Layout> kept = LayoutShelf(folder / "layouts").layouts();
    REQUIRE(kept.size() == 3);
    CHECK((kept[0].name == "5.1 (edited)" && kept[0].channel_roles().size() == 6));
    CHECK((kept[1].name == "Hall (2)" && kept[2] == hall_named("Hall")));
}

TEST_CASE("a measured layout keeps the elevations and the crossover of the one in use") {
    // At 40 degrees round and 20 up, a loudspeaker is as far to the side as one at 37.16 on the floor.
    const Layout applied =
        calibrated({"Measured", {{.channel = 1, .position = {{37.16}}}}}, hall_named("Hall"));
    CHECK(applied.speakers[0].position.elevation == Degrees{20});
    CHECK(applied.speakers[0].position.azimuth.value == about(40, 0.01));
    CHECK(applied.crossover_hz == 60);
}

TEST_CASE("correcting a song's directions keeps its parts, with their edits, and the whole sound") {
    const StateFolder folder;
    Desk desk;
    desk.workspace.replace(song(), "song.wav");
    Piece& piece = desk.workspace.piece();
    piece.set_karaoke(true);
    const Scene before = piece.scene();
    piece.separate_at({{0}, {20}});
    desk.settle();
    REQUIRE(piece.scene().sources.size() == 4);
    CHECK((piece.scene().sources[0] == before.sources[0] && piece.scene().sources[1] == before.sources[1]));
    CHECK(snr_db(recording_of(before)->read(0, 8000).samples(),
                 recording_of(piece.scene())->read(0, 8000).samples()) > 100);
}

TEST_CASE("a draft that no undo can bring back is let go") {
    const StateFolder folder;
    Desk desk;
    desk.workspace.replace(one_noise(), "first.wav");
    Piece& piece = desk.workspace.piece();
    piece.split(piece.scene().sources[0].id);
    const std::weak_ptr<const Clip> draft = piece.scene().sources[0].parts[0];
    piece.document().undo();
    desk.frame();
    CHECK_FALSE(draft.expired());
    piece.scene().yaw = {10};
    desk.frame();
    CHECK(draft.expired());
}

TEST_CASE("a source is split into voices where it stands, and resynthesised at its pitch, as steps of undo") {
    const StateFolder folder;
    Desk desk;
    Source duet = source_of(sum({tone(700, 9000), tone(1400, 9000), tone(260, 9000), tone(520, 9000)}));
    duet.position.azimuth = {70};
    desk.workspace.replace({{scene_of({duet})}}, "duet.wav");
    Piece& piece = desk.workspace.piece();
    piece.split(duet.id, Piece::Split::voices);
    desk.settle();
    std::vector<Source>& voices = piece.scene().sources;
    REQUIRE(voices.size() == 2);
    CHECK((voices[0].name == "Higher voice" && voices[1].position == duet.position));
    voices[1].transform.pitch = 12;
    desk.frame();
    const Scene before = piece.scene();
    piece.resynthesise(voices[1], SoundModel::summation);
    desk.settle();
    const Source& lower = piece.scene().sources[1];
    CHECK(lower.transform.pitch == 0);
    CHECK(strongest_hz(lower.audio()->read(2000, 5000)[0], 100, 800) == about(520, 3));
    piece.document().undo();
    CHECK(piece.scene() == before);
}

TEST_CASE("the room is taken off in time for an export that is asked for next, and can be put back") {
    const StateFolder folder;
    Desk desk;
    desk.workspace.replace({{scene_of({entity_of_noise(10, 1, 8000)})}}, "hall.wav");
    Piece& piece = desk.workspace.piece();
    const Scene wet = piece.scene();
    piece.set_ambience(true);
    desk.workspace.export_to(folder / "count", "Exporting", [](const Work& work, const Progress&) {
        return work.scene.sources.back().name;
    });
    desk.settle();
    CHECK(desk.messages.notice == "Ambience");
    piece.set_ambience(false);
    CHECK(piece.scene() == wet);
}

} // namespace acousma::test
