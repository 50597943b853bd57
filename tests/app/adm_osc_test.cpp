#include "app/engine/remote_control.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/scenes.hpp"

#include <random>

namespace acousma::test {

TEST_CASE("ADM-OSC moves, scales, mutes and answers") {
    Scene scene = scene_of({Source(), Source()});
    AdmOsc osc;
    osc.handle({"/adm/obj/2/dmax", {10}}, scene);
    osc.handle({"/adm/obj/2/xy", {0.3, 0.3}}, scene); // ahead and to the right
    CHECK(scene.sources[1].mix.position.azimuth.value == about(-45, 1e-9));
    CHECK(scene.sources[1].mix.position.distance.value == about(4.243, 1e-3));
    osc.handle({"/adm/obj/1/aed", {500, 30, 0.5}}, scene);
    CHECK(scene.sources[0].mix.position == Position{{180}, {30}, {0.5}});
    osc.handle({"/adm/obj/*/gain", {0.1}}, scene);
    osc.handle({"/adm/obj/[2-9]/mute", {1}}, scene);
    osc.handle({"/adm/lis/ypr", {15, 0, 0}}, scene);
    CHECK(scene.sources[0].mix.gain.value == about(-20, 1e-9));
    CHECK((!scene.sources[0].mix.mute && scene.sources[1].mix.mute && scene.yaw == Degrees{15}));

    const auto answers = osc.handle({"/adm/obj/2/x", {}}, scene);
    REQUIRE(answers.size() == 1);
    CHECK(answers[0].values.at(0) == about(0.3, 1e-9));
}

TEST_CASE("OSC sets the whole attitude of the head, and tells it") {
    Scene scene;
    AdmOsc osc;
    osc.handle({"/adm/lis/ypr", {15, -20, 200}}, scene);
    CHECK(scene.tilt == Tilt{{-20}, {180}});
    CHECK(osc.handle({"/adm/lis/ypr", {}}, scene).at(0).values == std::vector<double>{15, -20, 180});
}

TEST_CASE("OSC that makes no sense changes nothing") {
    Scene scene = scene_of({Source()});
    const Scene before = scene;
    for (const OscMessage& message : std::vector<OscMessage>{{"/adm/obj/1/azim", {NAN}},
                                                             {"/adm/obj/1/gain", {INFINITY}},
                                                             {"/adm/obj/1/aed", {1, 2}},
                                                             {"/adm/obj/0/azim", {5}},
                                                             {"/adm/obj/2/azim", {5}},
                                                             {"/other", {5}}})
        AdmOsc().handle(message, scene);
    CHECK(scene == before);
}

TEST_CASE("bundles are read in order, and damage to them is survived") {
    using namespace std::string_literals;
    const std::string header = "#bundle\0\0\0\0\0\0\0\0\1"s;
    const std::string bundle = header + "\0\0\0\x20"s + header + "\0\0\0\x0C/a\0\0,f\0\0\x3F\xC0\0\0"s +
                               "\0\0\0\x0C/b\0\0,i\0\0\0\0\0\7"s;
    std::string bytes = bundle;
    const auto messages = parse_osc(bytes);
    REQUIRE(messages.size() == 2);
    CHECK((messages[0].address == "/a" && messages[0].values == std::vector{1.5}));
    CHECK((messages[1].address == "/b" && messages[1].values == std::vector{7.0}));

    std::mt19937 random(1);
    std::size_t most = 0;
    for (int i = 0; i < 5000; ++i) {
        std::vector<char> damaged(bundle.begin(), bundle.end() - static_cast<long>(random() % 20));
        damaged[random() % damaged.size()] = static_cast<char>(random());
        most = std::max(most, parse_osc(damaged).size());
    }
    CHECK(most == 2);
}

} // namespace acousma::test
