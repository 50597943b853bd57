#include "app/formats/scene_file.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/files.hpp"
#include "tests/support/scenes.hpp"

#include <random>

namespace acousma::test {
namespace fs = std::filesystem;

TEST_CASE("a version 1 scene opens whole") {
    const Scene scene = opened_scene(fixture("version-1/scene.json"));
    REQUIRE(scene.sources.size() == 2);
    const Source& first = scene.sources[0];
    CHECK(first.name == "Left 22");
    CHECK(first.origin.azimuth == Degrees{22});
    CHECK(first.mix.position == Position{{110}, {10}, {2}});
    CHECK(first.position_at(scene.time_map().scene_time({1})) ==
          Position{{200}, {10}, {2.5}}); // after a second heard
    CHECK((first.mix.spread == 0.25 && first.mix.gain == Decibels{-3} && first.mix.mute && first.mix.solo));
    CHECK(first.part == SongPart::lead);
    CHECK(first.mix.transform == Transform{2, true, 1.5, 0.5, -0.25, 2});
    CHECK(first.audio()->frames() == 400);
    CHECK(scene.sources[1].mix.role == Role::ambience);
    CHECK((scene.stretch == 1.5 && scene.yaw == Degrees{-20} && !scene.air && scene.doppler));
}

TEST_CASE("any scene is the same after saving, moving its folder and opening") {
    std::mt19937 random(GENERATE(range(0, 10)));
    const auto draw = [&](double lowest, double highest) {
        return std::uniform_real_distribution(lowest, highest)(random);
    };
    Scene scene;
    for (const char* name : {"../../Voix \"é\" 声", "", "Twin", "Twin"}) {
        Source& source = scene.sources.emplace_back(source_of(
            noise(1 + random() % 2, 100, random()), {{draw(-999, 999)}, {draw(-90, 90)}, {draw(0, 50)}}));
        source.name = name;
        source.origin.azimuth = random() % 2 == 0 ? std::nullopt : std::optional(Degrees{draw(-90, 90)});
        source.mix.gain = {draw(-60, 12)};
        source.automation.path = orbit(source.mix.position, {draw(1, 9)}, {draw(1, 99)});
        source.automation.straight = random() % 2 == 0;
        source.delay_automation({draw(-9, 9)});
        source.regions.edit([&](Regions& regions) {
            for (auto more = random() % 3; more > 0; --more)
                regions.push_back(
                    {regions.front().asset,
                     {draw(0, 1e-3)},
                     {draw(0, 1e-3)},
                     Seconds{draw(0, 1)},
                     {draw(0, 1)},
                     {draw(0, 1)},
                     more == 1 ? std::optional(TimeRange{{1e-4}, {draw(1e-3, 2e-3)}}) : std::nullopt});
        });
    }
    scene.tilt = {{draw(-180, 180)}, {draw(-180, 180)}};
    scene.room = {random() % 2 == 0, {draw(0.1, 20)}, {draw(-60, 20)}};
    const Scratch scratch;
    fs::create_directory(scratch / "here");
    save_scene({scene}, scratch / "here/piece.json");
    fs::rename(scratch / "here", scratch / "there");
    Scene opened = opened_scene(scratch / "there/piece.json");
    CHECK(scratch.file_count() == 7); // two folders, the scene, and four stems inside them
    for (std::size_t s = 0; s < 4; ++s) {
        Source& source = opened.sources.at(s);
        CHECK(std::ranges::equal(
            source.sole_asset()->clip()->read(0, 100).samples(),
            scene.sources[s].sole_asset()->clip()->read(0, 100).samples(),
            [](float a, float b) { return std::abs(a - b) <= 1.5 * 0x1p-23; })); // 24 bits, dithered
        source.id = scene.sources[s].id;
        source.play(*scene.sources[s].sole_asset());
        source.regions.edit([&](Regions& regions) {
            for (std::size_t r = 0; r < regions.size(); ++r)
                regions[r].id = scene.sources[s].regions->at(r).id;
        });
    }
    CHECK(opened == scene);
}

TEST_CASE("keys from another program or a later release survive a save") {
    const Scratch scratch;
    scratch.sound("a.wav", noise(1, 10));
    const auto file = scratch.text(
        "s.json",
        R"({"version": 1, "author": "me", "room": {"size": 3}, "sources": [{"file": "a.wav", "cue": [7]}]})");
    save_scene({opened_scene(file)}, file);
    const Scene scene = opened_scene(file);
    CHECK(*scene.unknown_keys == R"({"author":"me"})");
    CHECK(*scene.unknown_room_keys == R"({"size":3})");
    CHECK(*scene.sources[0].unknown_keys == R"({"cue":[7]})");
}

TEST_CASE("a key that meant nothing in version 1 gains no meaning by a save, and is not lost") {
    const Scratch scratch;
    scratch.sound("a.wav", noise(1, 10));
    const auto file = scratch.text(
        "s.json", R"({"version": 1, "loop": 3, "sources": [{"file": "a.wav", "regions": "Alps"}]})");
    save_scene({opened_scene(file)}, file);
    const Scene scene = opened_scene(file);
    CHECK(*scene.unknown_keys == R"({"version_1_loop":3})");
    CHECK(*scene.sources[0].unknown_keys == R"({"version_1_regions":"Alps"})");
}

TEST_CASE("a version 1 scene sounds the same once it has been saved as version 2") {
    const Scratch scratch;
    scratch.sound("a.wav", tone(500, rate));
    const Scene old = opened_scene(
        scratch.text("old.json", R"({"version": 1, "stretch": 2, "sources": [{"file": "a.wav", "start": 0.25,
        "path": [{"time": 1, "azimuth": 0}, {"time": 2, "azimuth": 180}]}]})"));
    const Buffer heard = rendered(old, on_preset("ring8"));
    // Its path counts heard seconds, so it passes the loudspeaker at 90 degrees 1.5 s into the render.
    const auto level = [&](std::size_t channel) {
        return power_db(heard[channel].subspan(rate * 3 / 2 - 200, 400));
    };
    CHECK(level(2) > std::max(level(1), level(3)) + 25);

    save_scene({old}, scratch / "new.json");
    CHECK_THAT(bytes_of(scratch / "new.json"), ContainsSubstring(R"("version": 2)"));
    CHECK(snr_db(heard.samples(),
                 rendered(opened_scene(scratch / "new.json"), on_preset("ring8")).samples()) > 140);
}

TEST_CASE("a version 2 scene opens whole") {
    Notices notices;
    const SceneFile content = load_scene_file(fixture("version-2/scene.json"), notices);
    const Source& bell = content.scene.sources.at(0);
    const auto timing = [&](std::size_t index) {
        const Region& region = bell.regions->at(index);
        return std::array{region.start.value, region.offset.value, region.duration().value,
                          region.fade_in.value, region.fade_out.value};
    };
    CHECK(timing(0) == std::array{2.5, 0.002, 0.005, 0.001, 0.003});
    CHECK(timing(1) == std::array{9.0, 0.0, 0.5, 0.0, 0.0});
    CHECK(bell.regions->at(1).loop == TimeRange{{0.001}, {0.004}});
    CHECK(bell.position_at({1}).distance.value ==
          about(std::sqrt(2), 1e-9)); // half way along a straight line
    CHECK(content.scene.sources.at(1).start() == Seconds{1});
    CHECK(content.view ==
          ViewState{TimeRange{{2}, {4}}, true, TimelineMode::lanes, TimeRange{{1}, {5}}, true});
    CHECK(notices.empty());
}

TEST_CASE("a region that runs past the end of its sound is reported") {
    const Scratch scratch;
    scratch.sound("a.wav", noise(1, 441));
    Notices notices;
    load_scene_file(
        scratch.text("s.json",
                     R"({"version": 2, "sources": [{"regions": [{"file": "a.wav", "offset": 1}]}]})"),
        notices);
    CHECK_THAT(notices.at(0), ContainsSubstring("a.wav lasts 0.010 s"));
}

TEST_CASE("a scene as Windows saves it reads as the clean one does") {
    const Scratch scratch;
    fs::create_directory(scratch / "stems");
    scratch.sound("stems/a.wav", noise(1, 10));
    const std::string text = "{\r\n// mine\r\n"
                             R"("version": 1, "sources": [{"file": "stems\\a.wav", "azimuth": 5}]})";
    std::string utf16 = "\xFF\xFE";
    for (const char c : text)
        utf16 += {c, '\0'};
    for (const std::string& content : {"\xEF\xBB\xBF" + text, utf16, utf16.substr(2)})
        CHECK(opened_scene(scratch.text("s.json", content)).sources.at(0).mix.position.azimuth == Degrees{5});
}

TEST_CASE("a broken scene is refused with the file, the place and the cause") {
    const auto [text, complaint] = GENERATE(table<std::string, std::string>({
        {"{\n\"version\": 1,,", "not valid JSON: parse error at line 2"},
        {"[]", "must be a JSON object"},
        {R"({"sources": []})", R"("version" is missing)"},
        {R"({"version": 1, "room": {"decay": 0}})", "decay"},
        {R"({"version": 3})", "it has version 3"},
        {R"({"version": 2, "sources": [{"regions": []}]})", "at least one"},
        {R"({"version": 2, "sources": [{"file": "a", "regions": [{"file": "a"}]}]})", "cannot stand beside"},
        {R"({"version": 2, "sources": [{"regions": [{"file": "a", "fade_in": -1}]}]})",
         R"("fade_in" in entry 1 of "regions" in entry 1)"},
        {R"({"version": 2, "sources": [{"regions": [{"file": "a", "loop": {"end": 1}}]}]})",
         R"("length" in entry 1)"},
        {R"({"version": 2, "loop": {"start": 2, "end": 1}})", "must be later"},
        {R"({"version": 1, "version": 1})", "given twice"},
        {R"({"version": 1, "speakers": []})", "layout, not a scene"},
        {R"({"version": 1, "sources": [{}]})", R"("file" in entry 1 of "sources" is missing)"},
        {R"({"version": 1, "sources": [{"file": "gone.wav"}]})", "gone.wav: no such file"},
        {R"({"version": 1, "sources": [{"file": "a", "azimuth": "left"}]})",
         "must be a JSON number, not a string"},
        {R"({"version": 1, "sources": [{"file": "a", "distance": -1}]})",
         "is -1, but must be from 0 to 1000"},
        {R"({"version": 1, "sources": [{"file": "a", "path": [{"time": 2}, {"time": 1}]}]})", "is earlier"},
        {std::string(100000, '['), "nested more than 64 deep"},
    }));
    const Scratch scratch;
    CHECK_THROWS_WITH(opened_scene(scratch.text("s.json", text)),
                      ContainsSubstring("s.json: ") && ContainsSubstring(complaint));
}

TEST_CASE("an object with so many keys that reading it would take minutes is refused") {
    std::string text = R"({"version": 1, "sources": [])";
    for (int key = 0; key < 10000; ++key)
        text += ", \"" + std::to_string(key) + "\": 0";
    const Scratch scratch;
    CHECK_THROWS_WITH(opened_scene(scratch.text("s.json", text + "}")),
                      ContainsSubstring("more than 10000 keys"));
}

TEST_CASE("a save that is cancelled leaves the old scene and nothing else") {
    const Scratch scratch;
    const auto file = scratch.text("s.json", "old");
    CHECK_THROWS_AS(
        save_scene({scene_of({source_of(noise(2, 1000))})}, file, Progress([](double) { return false; })),
        Cancelled);
    CHECK(bytes_of(file) == "old");
    CHECK(scratch.file_count() == 1);
}

} // namespace acousma::test
