#include "app/scene/ambience.hpp"
#include "app/scene/karaoke.hpp"
#include "app/scene/region_operations.hpp"
#include "app/scene/scene_operations.hpp"
#include "app/scene/separation_operations.hpp"
#include "app/tasks/calibration_store.hpp"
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
                          return RefinedStems{{entity_of_noise(0, 2)}};
                      }};
    return {.scene = scene_of(draft.entities), .draft = draft};
}

/// A song's parts, all in the centre.
Opened song() {
    std::vector entities{entity_of_noise(0, 1, 8000), entity_of_noise(0, 2, 8000),
                         entity_of_noise(0, 3, 8000)};
    entities[0].part = SongPart::lead;
    entities[1].part = SongPart::bass;
    const Scene scene = scene_of(entities);
    return {.scene = scene,
            .analysis =
                analyse(recording_of(scene).value(), {.recording = Recording::panned, .azimuths = {{0}}})};
}

} // namespace

TEST_CASE(
    "writes that wait for a refinement are all done, as they were asked for, after another file is opened") {
    const StateFolder folder;
    Desk desk;
    Workspace& workspace = desk.workspace;
    std::promise<void> go;
    workspace.replace(drafted(go.get_future().share()), "song.wav");
    workspace.project().document.edit([&](Scene& scene) { scene.sources[0].mix.gain = {-3}; });
    workspace.writer.save(folder / "a.json");
    workspace.project().document.edit([&](Scene& scene) { scene.sources[0].mix.gain = {-9}; });
    workspace.writer.export_to(folder / "b.txt", "Exporting", [&](const Scene& scene, const Progress&) {
        folder.text("b.txt", std::to_string(std::lround(scene.sources[0].mix.gain.value)));
        return "";
    });
    workspace.replace(one_noise(), "other.wav");
    workspace.question.value().discard();
    desk.frame();
    go.set_value();
    desk.settle();
    const Source saved = opened_scene(folder / "a.json").sources.at(0);
    CHECK(saved.mix.gain == Decibels{-3});
    CHECK(snr_db(noise(2, 300, 2).samples(), saved.audio()->read(0, 300).samples()) > 100);
    CHECK(bytes_of(folder / "b.txt") == "-9");
    CHECK(workspace.project().file == "other.wav");
}

TEST_CASE("an edit made while a file is opening is asked about") {
    const StateFolder folder;
    Desk desk;
    desk.workspace.replace(one_noise(), "first.wav");
    desk.workspace.open(folder.sound("second.wav", noise(1, 300)));
    desk.workspace.project().document.edit([&](Scene& scene) { scene.sources[0].mix.mute = true; });
    desk.settle();
    CHECK(desk.workspace.question);
    CHECK(desk.workspace.project().scene().sources[0].mix.mute);
}

TEST_CASE("a safety copy that failed is reported once, and made later") {
    const StateFolder folder;
    Desk desk;
    desk.workspace.replace(one_noise(), "first.wav");
    desk.workspace.project().document.edit([&](Scene& scene) { scene.yaw = {10}; });
    {
        const FullDisk full;
        int frames = 0;
        desk.run_until([&] { return !desk.messages.errors.empty() && ++frames > 50; });
    }
    desk.run_until([&] { return desk.workspace.safety.holds(desk.workspace.project().scene()); });
    CHECK(desk.messages.errors.size() == 1);
}

TEST_CASE("a calibration is undone, and stays with the machine without being saved") {
    const StateFolder folder;
    Desk desk;
    CalibrationStore store(folder / "hall", desk.jobs, desk.messages);
    const auto next_run = [&] {
        store.keep(desk.document().hall().calibration);
        store.flush();
        return CalibrationStore(folder / "hall", desk.jobs, desk.messages).kept();
    };
    for (const char* date : {"Monday", "Friday"}) {
        desk.document().apply(use_calibration, calibration_dated(date));
        desk.frame();
        CHECK(next_run().date == date);
    }
    desk.document().undo();
    CHECK((next_run().date == "Monday" && next_run().takes->size() == 1));
    CHECK(folder.file_count() == 4); // two folders, the session and one take
    CHECK((desk.messages.errors.empty() && !desk.document().modified()));
}

TEST_CASE("the view and the loop are saved with the scene, but are no edit") {
    const StateFolder folder;
    Desk desk;
    desk.workspace.replace(one_noise(), "first.wav");
    const ViewState view{TimeRange{{0.001}, {0.005}}, true, TimelineMode::lanes, TimeRange{{0}, {0.5}}, true};
    desk.workspace.project().view = view;
    CHECK_FALSE(desk.document().modified());
    desk.workspace.writer.save(folder / "a.json");
    desk.settle();
    CHECK(open_scene(folder / "a.json").view == view);
}

TEST_CASE("layouts stay on the shelf between runs, and none takes another's place") {
    const Scratch folder;
    LayoutShelf shelf(folder / "layouts");
    Layout namesake = shelf.add(hall_named("Hall"));
    namesake.speakers.pop_back();
    shelf.add(namesake);
    Layout edited = shelf.update(preset_layout("5.1").value());
    for (const double gain : {-1, -2}) {
        edited.speakers[0].gain = {gain};
        edited = shelf.update(edited);
    }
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
    Project& project = desk.workspace.project();
    project.document.apply(set_karaoke, true);
    const Scene before = project.scene();
    project.document.apply(separate_at, Recording::panned, std::vector<Degrees>{{0}, {20}});
    desk.settle();
    REQUIRE(project.scene().sources.size() == 4);
    CHECK(
        (project.scene().sources[0] == before.sources[0] && project.scene().sources[1] == before.sources[1]));
    CHECK(snr_db(recording_of(before).value().clip()->read(0, 8000).samples(),
                 recording_of(project.scene()).value().clip()->read(0, 8000).samples()) > 100);
}

TEST_CASE("a draft that no undo can bring back is let go") {
    const StateFolder folder;
    Desk desk;
    desk.workspace.replace(one_noise(), "first.wav");
    Project& project = desk.workspace.project();
    project.document.apply(split_further, project.scene().sources[0].id, SplitInto::parts);
    desk.frame();
    REQUIRE(project.scene().sources.size() == 4);
    const std::weak_ptr<const Clip> draft = project.scene().sources[0].sole_asset()->clip();
    project.document.undo();
    desk.frame();
    CHECK_FALSE(draft.expired());
    project.document.edit([&](Scene& scene) { scene.yaw = {10}; });
    desk.run_until([&] { return desk.jobs.all().empty(); });
    CHECK(draft.expired());
}

TEST_CASE("a source is split into voices where it stands, and resynthesised at its pitch, as steps of undo") {
    const StateFolder folder;
    Desk desk;
    Source duet = source_of(sum({tone(700, 9000), tone(1400, 9000), tone(260, 9000), tone(520, 9000)}));
    duet.mix.position.azimuth = {70};
    desk.workspace.replace({{scene_of({duet})}}, "duet.wav");
    Project& project = desk.workspace.project();
    project.document.apply(split_further, duet.id, SplitInto::voices);
    desk.settle();
    const std::vector<Source> voices = project.scene().sources;
    REQUIRE(voices.size() == 2);
    CHECK((voices[0].name == "Higher voice" && voices[1].mix.position == duet.mix.position));
    project.document.edit([](Scene& scene) { scene.sources[1].mix.transform.pitch = 12; });
    desk.frame();
    const Scene before = project.scene();
    project.document.apply(resynthesise_source, voices[1].id, SoundModel::summation);
    desk.settle();
    const Source& lower = project.scene().sources[1];
    CHECK(lower.mix.transform.pitch == 0);
    CHECK(strongest_hz(lower.audio()->read(2000, 5000)[0], 100, 800) == about(520, 3));
    project.document.undo();
    CHECK(project.scene() == before);
}

TEST_CASE("the room is taken off in time for an export that is asked for next, and can be put back") {
    const StateFolder folder;
    Desk desk;
    desk.workspace.replace({{scene_of({entity_of_noise(10, 1, 8000)})}}, "hall.wav");
    Project& project = desk.workspace.project();
    const Scene wet = project.scene();
    project.document.apply(set_ambience, true);
    desk.workspace.writer.export_to(folder / "count", "Exporting", [](const Scene& scene, const Progress&) {
        return scene.sources.back().name;
    });
    desk.settle();
    CHECK(desk.messages.notice == "Ambience");
    project.document.apply(set_ambience, false);
    CHECK(project.scene() == wet);
}

TEST_CASE("a request that waits for the final stems is undone and redone as any edit is") {
    const StateFolder folder;
    Desk desk;
    std::promise<void> go;
    desk.workspace.replace(drafted(go.get_future().share()), "song.wav");
    desk.document().apply(set_ambience, true);
    desk.frame();
    desk.document().apply(set_master_gain, Decibels{-3});
    desk.frame();
    desk.document().undo();
    desk.document().undo();
    CHECK_FALSE(ambience_is_on(desk.document().scene()));
    go.set_value();
    desk.settle();
    CHECK(desk.document().scene().sources.size() == 1);

    desk.document().redo();
    desk.settle();
    CHECK(desk.document().scene().sources.back().name == "Ambience");
    desk.document().redo();
    CHECK((desk.document().scene().sources.size() == 2 && desk.document().scene().gain == Decibels{-3}));
}

TEST_CASE("a request whose work is cancelled is withdrawn") {
    const StateFolder folder;
    Desk desk;
    desk.workspace.replace({scene_of({entity_of_noise(10, 1, 8000)})}, "hall.wav");
    desk.document().apply(set_ambience, true);
    desk.workspace.update(false);
    for (const auto& job : desk.jobs.all())
        job->cancelled = true;
    desk.settle();
    CHECK_FALSE(ambience_is_on(desk.document().scene()));
}

TEST_CASE("regions that were cut from a draft, or pasted elsewhere, get its final stem") {
    const StateFolder folder;
    Desk desk;
    std::promise<void> go;
    Opened opened = drafted(go.get_future().share());
    opened.scene.sources.push_back(source_of(Buffer(2, 1)));
    desk.workspace.replace(opened, "song.wav");
    const Source entity = opened.scene.sources[0];
    const std::array refs{RegionRef{entity.id, entity.regions->front().id}};
    std::vector<RegionRef> pasted;
    desk.document().apply(split_regions, refs, duration_of(100, rate));
    desk.document().apply(paste_regions, copy_regions(desk.document().scene(), refs), Seconds(),
                          opened.scene.sources[1].id, pasted);
    go.set_value();
    desk.settle();
    const Buffer final_stem = noise(2, 300, 2);
    CHECK(snr_db(final_stem.samples(), desk.document().scene().sources[0].audio()->read(0, 300).samples()) >
          200);
    CHECK(snr_db(final_stem[0].first(100), desk.document().scene().sources[1].audio()->read(0, 100)[0]) >
          200);
}

TEST_CASE("a gap is repaired where a trimmed region plays it") {
    const StateFolder folder;
    Desk desk;
    Buffer sound = tone(440, rate);
    std::ranges::fill(sound[0].subspan(rate / 2, 441), 0.0F);
    Source source = source_of(sound);
    source.regions = Regions{{*source.sole_asset(), {3}, {0.2}}};
    desk.workspace.replace({scene_of({source})}, "tone.wav");
    desk.document().apply(repair_gap, std::nullopt, TimeRange{{3.3}, {3.31}});
    desk.settle();
    CHECK(snr_db(tone(440, rate)[0],
                 desk.document().scene().sources[0].sole_asset()->clip()->read(0, rate)[0]) > 50);
}

} // namespace acousma::test
