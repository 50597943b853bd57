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

TEST_CASE("IEM's imaginary loudspeakers are left out, and its channels kept") {
    const Scratch scratch;
    const Layout layout = load_layout(scratch.text("l.json", R"({"LoudspeakerLayout": {"Loudspeakers": [
        {"Azimuth": 30, "Elevation": 0, "Radius": 2, "IsImaginary": false, "Channel": 1, "Gain": 1},
        {"Azimuth": 0, "Elevation": -90, "Radius": 1, "IsImaginary": true, "Channel": 2, "Gain": 0},
        {"Azimuth": -130, "Elevation": 0, "Radius": 3, "IsImaginary": false, "Channel": 8, "Gain": 1}]}})"));
    CHECK(layout.speakers.size() == 2);
    check_speaker(layout, 1, 30, 2);
    check_speaker(layout, 8, -130, 3);
}

TEST_CASE("SpatGRIS has y ahead and x to the right, and a direct out beside high-passes is a subwoofer") {
    const Scratch scratch;
    const Layout layout =
        load_layout(scratch.text("l.xml", R"(<SPEAKER_SETUP VERSION="3.1.14" SPAT_MODE="Dome">
        <SPEAKER_1 DIRECT_OUT_ONLY="0"><POSITION X="-1" Y="1" Z="0"/><HIGHPASS FREQ="60"/></SPEAKER_1>
        <SPEAKER_4 DIRECT_OUT_ONLY="0"><POSITION X="2" Y="-2" Z="0"/><HIGHPASS FREQ="60"/></SPEAKER_4>
        <SPEAKER_5 DIRECT_OUT_ONLY="1"><POSITION X="0" Y="1.5" Z="0"/></SPEAKER_5></SPEAKER_SETUP>)"));
    check_speaker(layout, 1, 45, 1.414);
    check_speaker(layout, 4, -135, 2.828);
    check_speaker(layout, 5, 0, 1.5, true);
    CHECK(layout.crossover_hz == 60);
}

TEST_CASE("the layouts that users bring are read") {
    const auto folder = shared_file("formats/layouts");
    if (!folder) // the tests above cover the same formats
        return;
    const Layout iem = load_layout(*folder / "iem-7point1.json");
    CHECK(iem.speakers.size() == 7);
    check_speaker(iem, 8, -130, 1);

    const Layout spatgris = load_layout(*folder / "spatgris-v3-quad.xml");
    check_speaker(spatgris, 1, 45, 1);
    check_speaker(spatgris, 4, -135, 1);
    check_speaker(spatgris, 5, 0, 1.39, true);

    const Layout ssr = load_layout(*folder / "ssr-all-features.asd");
    CHECK(ssr.channels() == 44);
    check_speaker(ssr, 7, 45, 1.4);
    check_speaker(ssr, 17, 0, 3);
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
