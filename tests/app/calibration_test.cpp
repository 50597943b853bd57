#include "app/formats/calibration_file.hpp"
#include "app/formats/layout_file.hpp"
#include "app/formats/microphone_file.hpp"
#include "app/scene/outputs.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/files.hpp"
#include "tests/support/signals.hpp"

namespace acousma::test {

TEST_CASE("a list of outputs is read in its order, and written back the same") {
    CHECK(parse_outputs("2, 5-7,1") == std::vector<std::size_t>{2, 5, 6, 7, 1});
    CHECK(outputs_text(parse_outputs("2,5-12,1")) == "2,5-12,1");
    CHECK(outputs_text(outputs_of(preset_layout("5.1").value())) == "1-3,5-6,4");
    for (const char* wrong :
         {"", "0", "257", "1,", "3-", "-3", "1-2-3", "2,1-3", "4-2", "1.5", "1 2", "left"})
        CHECK_THROWS(parse_outputs(wrong));
}

TEST_CASE("a microphone's correction is read however its columns are parted") {
    const std::string text = GENERATE("\"Sens Factor =-.5dB, SERNO: 1\"\n100.0\t-1.5\t3\n400\t+2.5\t0\n",
                                      "*1000Hz\t-38.2\r\n\r\n0 0\r\n100 -1.5\r\n4e2 2.5",
                                      "Hz,dB\n100,-1.5\n400, 2.5,10\n", "90 degrees\r100,0;-1,5\r400\t2,5\r");
    const Scratch scratch;
    const MicrophoneCorrection correction = load_microphone_correction(scratch.text("mic.txt", text));
    CHECK(correction.points == std::vector<MicrophoneCorrection::Point>{{100, {-1.5}}, {400, {2.5}}});
    CHECK(correction.level_at(200).value == about(0.5, 1e-9));
    CHECK(correction.level_at(20000).value == 2.5);
}

TEST_CASE("a microphone's correction is read with thousands parted as a spreadsheet does") {
    const std::string text = GENERATE("\"Hz\",\"dB\"\n31.5,-1.125\n\"1,000\",0.5\n\"12,500.0\",\"2\"\n",
                                      "\"31,5\",\"-1,125\"\n1000,\"0,5\"\n\"12.500,0\",2\n",
                                      "31.5\t-1.125\n1,000\t0.5\n12,500.0\t2.0\n");
    const Scratch scratch;
    CHECK(load_microphone_correction(scratch.text("mic.csv", text)).points ==
          std::vector<MicrophoneCorrection::Point>{{31.5, {-1.125}}, {1000, {0.5}}, {12500, {2}}});
}

TEST_CASE("a file that is no microphone's correction is refused with the line") {
    const auto [text, complaint] = GENERATE(table<std::string, std::string>({
        {"100 1\n50 2\n", "line 2: the frequencies must rise"},
        {"100 1\n200 2\n300\n", "line 3: a frequency needs a level"},
        {"100 nan\n200 2\n", "line 1: this is not a frequency"},
        {"100 1\n200 2\n1k 3\n", "line 3: its frequency cannot be read"},
        {"{}", "not a microphone's correction"},
    }));
    const Scratch scratch;
    CHECK_THROWS_WITH(load_microphone_correction(scratch.text("mic.txt", text)),
                      ContainsSubstring(complaint));
}

TEST_CASE("a layout keeps its equalisers and its responses at the ears, also while they are off") {
    const std::size_t frames = GENERATE(30, 31, 32); // Base64 ends in three ways
    Layout layout{"Hall", {{.equaliser = {{250, {-6}, 2}}}}};
    layout.speakers[0].ears = {48000, 19000, {0.5}, {0.25}, std::make_shared<const Buffer>(noise(2, frames))};
    layout.equalise = layout.own_ears = false;
    const Scratch scratch;
    CHECK(load_layout(scratch.text("l.json", layout_text(layout))) == layout);
}

TEST_CASE("the samples at the ears are little-endian floats in Base64") {
    const Scratch scratch;
    const auto with_right_ear =
        [&](const std::string& right) { // the texts are from Python's base64 and struct
            return load_layout(
                scratch.text("l.json", R"({"version": 1, "speakers": [{"azimuth": 0, "ears": {"rate": 8000,
            "highest_hz": 3000, "start_ms": 0, "direct_ms": 3, "left": "AACAPwAAAL8=", "right": ")" +
                                           right + "\"}}]}"));
        };
    const Buffer samples = *with_right_ear("AAAAAAAAAEA=").speakers[0].ears.value().samples;
    CHECK(std::ranges::equal(samples.samples(), std::vector{1.0F, -0.5F, 0.0F, 2.0F}));
    CHECK_THROWS_WITH(with_right_ear("AACAPw=="), ContainsSubstring("as long as"));
    CHECK_THROWS_WITH(with_right_ear("AAAAAAAAwH8="), ContainsSubstring("finite"));
    CHECK_THROWS_WITH(with_right_ear("AAAA!AAAAEA="), ContainsSubstring("Base64"));
}

TEST_CASE("a session keeps its plan, its microphone and what was asked of it") {
    CalibrationSession session;
    session.add({{2, rate}, {5, 2}, false, rate, noise(2, 100), 1}, true);
    session.set_layout(preset_layout("5.1"), true);
    session.options.equalise = session.options.own_ears = true;
    session.options.correction = {"mic.txt", {{20, {-1}}, {9000, {2.5}}}};
    const Scratch scratch;
    save_calibration(session, nullptr, scratch / "session.json");
    const CalibrationSession back = load_calibration(scratch / "session.json");
    CHECK(back.options == session.options);
    CHECK((back.takes->front().microphones == 1 &&
           back.takes->front().channels == std::vector<std::size_t>{5, 2}));
}

} // namespace acousma::test
