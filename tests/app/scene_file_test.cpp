#include "app/formats/scene_file.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/files.hpp"
#include "tests/support/scenes.hpp"

#include <random>

namespace acousma::test {
namespace fs = std::filesystem;

TEST_CASE("a version 1 scene opens whole") {
    const Scene scene = load_scene(fixture("version-1/scene.json"));
    REQUIRE(scene.sources.size() == 2);
    const Source& first = scene.sources[0];
    CHECK(first.name == "Left 22");
    CHECK(first.origin == Degrees{22});
    CHECK(first.position == Position{{110}, {10}, {2}});
    CHECK(first.position_at({1}) == Position{{200}, {10}, {2.5}});
    CHECK((first.spread == 0.25 && first.gain == Decibels{-3} && first.mute && first.solo));
    CHECK(first.part == SongPart::lead);
    CHECK(first.transform == Transform{2, true, 1.5, 0.5, -0.25, 2});
    CHECK(first.audio()->frames() == 400);
    CHECK(scene.sources[1].role == Role::ambience);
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
        source.origin = random() % 2 == 0 ? std::nullopt : std::optional(Degrees{draw(-90, 90)});
        source.gain = {draw(-60, 12)};
        source.path = orbit(source.position, {draw(1, 9)}, {draw(1, 99)});
    }
    scene.tilt = {{draw(-180, 180)}, {draw(-180, 180)}};
    scene.room = {random() % 2 == 0, {draw(0.1, 20)}, {draw(-60, 20)}};
    const Scratch scratch;
    fs::create_directory(scratch / "here");
    save_scene({scene}, scratch / "here/piece.json");
    fs::rename(scratch / "here", scratch / "there");
    Scene opened = load_scene(scratch / "there/piece.json");
    CHECK(scratch.file_count() == 7); // two folders, the scene, and four stems inside them
    for (std::size_t s = 0; s < 4; ++s) {
        Source& source = opened.sources.at(s);
        CHECK(std::ranges::equal(
            source.audio()->read(0, 100).samples(), scene.sources[s].audio()->read(0, 100).samples(),
            [](float a, float b) { return std::abs(a - b) <= 1.5 * 0x1p-23; })); // 24 bits, dithered
        source.id = scene.sources[s].id;
        source.parts = scene.sources[s].parts;
        source.file.clear();
    }
    CHECK(opened == scene);
}

TEST_CASE("keys from another program or a later release survive a save") {
    const Scratch scratch;
    scratch.sound("a.wav", noise(1, 10));
    const auto file = scratch.text(
        "s.json",
        R"({"version": 1, "author": "me", "room": {"size": 3}, "sources": [{"file": "a.wav", "cue": [7]}]})");
    save_scene(load_scene_file(file), file);
    const Scene scene = load_scene(file);
    CHECK(scene.unknown_keys == R"({"author":"me"})");
    CHECK(scene.unknown_room_keys == R"({"size":3})");
    CHECK(scene.sources[0].unknown_keys == R"({"cue":[7]})");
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
        CHECK(load_scene(scratch.text("s.json", content)).sources.at(0).position.azimuth == Degrees{5});
}

TEST_CASE("a broken scene is refused with the file, the place and the cause") {
    const auto [text, complaint] = GENERATE(table<std::string, std::string>({
        {"{\n\"version\": 1,,", "not valid JSON: parse error at line 2"},
        {"[]", "must be a JSON object"},
        {R"({"sources": []})", R"("version" is missing)"},
        {R"({"version": 1, "room": {"decay": 0}})", "decay"},
        {R"({"version": 2})", "it has version 2"},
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
    CHECK_THROWS_WITH(load_scene(scratch.text("s.json", text)),
                      ContainsSubstring("s.json: ") && ContainsSubstring(complaint));
}

TEST_CASE("an object with so many keys that reading it would take minutes is refused") {
    std::string text = R"({"version": 1, "sources": [])";
    for (int key = 0; key < 10000; ++key)
        text += ", \"" + std::to_string(key) + "\": 0";
    const Scratch scratch;
    CHECK_THROWS_WITH(load_scene(scratch.text("s.json", text + "}")),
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
