#include "app/formats/layout_file.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/files.hpp"

namespace acousma::test {
namespace {

void check_speaker(const Layout& layout, std::size_t channel, double azimuth, double distance,
                   bool subwoofer = false) {
    const auto speaker = std::ranges::find(layout.speakers, channel, &Speaker::channel);
    CAPTURE(channel);
    REQUIRE(speaker != layout.speakers.end());
    CHECK(wrapped(speaker->position.azimuth - Degrees{azimuth}).value == about(0, 0.1));
    CHECK(speaker->position.distance.value == about(distance, 0.01));
    CHECK(speaker->subwoofer == subwoofer);
}

} // namespace

TEST_CASE("a version 1 layout opens whole, and is the same after saving") {
    const Layout layout = load_layout(fixture("version-1/layout.json"));
    CHECK((layout.name == "Studio" && layout.crossover_hz == 90 && layout.channels() == 4));
    CHECK(layout.speakers.at(0) == Speaker{1, {{30}, {5}, {2.1}}, {-1.5}, {0.00075}});
    CHECK((layout.speakers.at(1).inverted && layout.speakers.at(2).subwoofer));
    const Scratch scratch;
    CHECK(load_layout(scratch.text("l.json", layout_text(layout))) == layout);

    const Layout iem = load_layout(scratch.text("iem.json", iem_layout_text(layout)));
    CHECK(iem.speakers.size() == 2);
    CHECK(iem.speakers[0].position == layout.speakers[0].position);
    CHECK(iem.speakers[0].gain.value == about(-1.5, 1e-5));
}

TEST_CASE("SoundScape Renderer's arrays and skips are laid out in document order") {
    const Scratch scratch;
    const Layout layout = load_layout(scratch.text("l.asd", R"(<asdf><reproduction_setup>
        <loudspeaker model="subwoofer"><position x="+1" y="1"/></loudspeaker> <skip number="2"/>
        <circular_array number="3"><first><position x="2" y="0"/></first><last><angle azimuth="-90"/></last></circular_array>
        <linear_array number="3"><first><position x="-3" y="3"/></first><last><position x="-3" y="-3"/></last></linear_array>
        </reproduction_setup></asdf>)"));
    check_speaker(layout, 1, 45, 1.414, true);
    check_speaker(layout, 5, -45, 2);
    check_speaker(layout, 8, 180, 3);
}

TEST_CASE("the layouts that users bring are read") {
    if (const auto file = shared_file("formats/layouts/iem-7point1.json")) {
        CHECK(load_layout(*file).speakers.size() == 7);
        check_speaker(load_layout(*file), 8, -130, 1);
    }
    if (const auto file = shared_file("formats/layouts/spatgris-v3-quad.xml")) {
        check_speaker(load_layout(*file), 1, 45, 1);
        check_speaker(load_layout(*file), 4, -135, 1);
        check_speaker(load_layout(*file), 5, 0, 1.39, true);
    }
    if (const auto file = shared_file("formats/layouts/ssr-all-features.asd")) {
        CHECK(load_layout(*file).channels() == 44);
        check_speaker(load_layout(*file), 7, 45, 1.4);
        check_speaker(load_layout(*file), 17, 0, 3);
    }
}

TEST_CASE("a layout that cannot be played is refused with the numbers") {
    const auto [text, complaint] = GENERATE(table<std::string, std::string>({
        {R"({"version": 1, "speakers": [{"channel": 3, "azimuth": 0}, {"channel": 3, "azimuth": 9}]})",
         "1 and 2 are both on channel 3"},
        {R"({"version": 1, "speakers": [{"subwoofer": true}]})", "at least one loudspeaker"},
        {R"({"version": 1, "speakers": [{"channel": 1.5, "azimuth": 0}]})", "whole number"},
        {R"(<asdf><reproduction_setup><circular_array number="256"><first><position x="1" y="0"/></first></circular_array><loudspeaker><position x="2" y="0"/></loudspeaker></reproduction_setup></asdf>)",
         "257 loudspeakers"},
        {"<SPEAKER_SETUP>\n<SPEAKER_1><POSITION X=\"1,5\" Y=\"0\"/></SPEAKER_1></SPEAKER_SETUP>",
         R"(line 2: "X" of <POSITION> must be a number)"},
        {"<asdf>", "not valid XML"},
    }));
    const Scratch scratch;
    CHECK_THROWS_WITH(load_layout(scratch.text("l", text)), ContainsSubstring(complaint));
}

} // namespace acousma::test
