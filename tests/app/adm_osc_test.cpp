#include "app/engine/remote_control.hpp"
#include "audio/core/samples.hpp"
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

TEST_CASE("within dref the level is constant, unless distances are metres") {
    const auto level_after = [](const std::vector<OscMessage>& messages, const OscContext& context = {}) {
        Scene scene = scene_of({source_of(noise(1, 9000))});
        scene.air = false;
        AdmOsc osc;
        for (const OscMessage& message : messages)
            osc.handle(message, scene, context);
        return power_db(rendered(scene, on_preset("ring8")).samples());
    };
    const OscMessage half{"/adm/obj/1/dist", {0.5}};
    const double full = level_after({});
    CHECK(level_after({half}) == about(full, 0.01));
    CHECK(level_after({{"/adm/obj/1/xy", {1, 1}}}) == about(full, 0.01));
    CHECK(level_after({{"/adm/obj/1/dmax", {20}}, half}) == about(full, 0.01));
    CHECK(level_after({{"/adm/obj/1/dmax", {20}}, {"/adm/obj/1/dref", {0.25}}, half}) ==
          about(full - 6.02, 0.01));
    CHECK(level_after({half}, {.distance_in_metres = true}) == about(full + 6.02, 0.01));
}

TEST_CASE("ADM-OSC answers distances from 0 to 1, names, dref and the listener's place") {
    Scene scene = scene_of({source_of(noise(1, 9000), {{0}, {0}, {4}})});
    AdmOsc osc;
    const auto answer = [&](const char* address) { return osc.handle({address, {}}, scene).at(0); };
    CHECK(answer("/adm/obj/1/dist").values == std::vector{1.0});
    CHECK(answer("/adm/obj/1/dref").values == std::vector{1.0});
    osc.handle({"/adm/obj/1/name", {}, {"Bell"}}, scene);
    CHECK(answer("/adm/obj/1/name").texts == std::vector<std::string>{"Bell"});
    osc.handle({"/adm/obj/1/xyz", {0, 1, 0}}, scene);
    osc.handle({"/adm/lis/xyz", {1, 1, 0}}, scene); // which leaves the source on the left
    CHECK(answer("/adm/lis/xyz").values.at(0) == about(1, 1e-9));
    const Buffer heard = rendered(scene, on_preset("ring8"));
    CHECK(energy(heard[2]) > 0.999 * energy(heard.samples()));
}

TEST_CASE("SpatGRIS's messages mean what its manual says") {
    Scene scene = scene_of({Source(), Source()});
    scene.sources[1].input = 1; // an input goes by its own number
    const Mix& mix = scene.sources[1].mix;
    SpatGrisOsc osc;
    const auto check_place = [&](const OscMessage& message, double azimuth, double elevation,
                                 double distance) {
        osc.handle(message, scene);
        CHECK(mix.position.azimuth.value == about(azimuth, 0.1));
        CHECK(mix.position.elevation.value == about(elevation, 0.1));
        CHECK(mix.position.distance.value == about(distance, 0.01));
    };
    check_place({"", {1, -90, 45, 0.5, 0.1, 0.2}, {"deg"}}, 90, 45, 0.5);
    CHECK(mix.spread == 0.2);
    check_place({"", {1, 0.5236, 0.7854, 1, 0, 0}, {"pol"}}, -30, 45, 1);
    check_place({"", {1, 1, 1, 1, 0, 0}, {"car"}}, -45, 35.26, 1.732);
    check_place({"", {0, 1.5708, 1.0472, 0, 0, 0.8, 0}}, -90, 30, 0.8);
    osc.handle({"", {1}, {"clr"}}, scene);
    CHECK(mix.mute);
    osc.handle({"", {1}, {"alg", "dome"}}, scene);
    check_place({"", {1, 0, 0.1, 0, 0, 0}, {"car"}}, 0, 0, 1);
    CHECK_FALSE(mix.mute);
    const Scene before = scene;
    for (const OscMessage& nonsense : std::vector<OscMessage>{{"", {}, {"car"}},
                                                              {"", {1, 1}, {"car"}},
                                                              {"", {3, 1, 1, 1, 0, 0}, {"car"}},
                                                              {"", {1, NAN, 1, 1, 0, 0}, {"deg"}}})
        osc.handle(nonsense, scene);
    CHECK(scene == before);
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
