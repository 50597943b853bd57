#include "app/formats/scene_file.hpp"
#include "app/scene/automation_recorder.hpp"
#include "app/scene/channel_operations.hpp"
#include "app/scene/entities.hpp"
#include "app/scene/faders.hpp"
#include "app/scene/midi_knobs.hpp"
#include "app/scene/performing.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/files.hpp"
#include "tests/support/scenes.hpp"

namespace acousma::test {

TEST_CASE("a MIDI knob is learnt, saved, and then sets only what it was bound to") {
    using Message = std::array<unsigned char, 3>;
    const Scratch scratch;
    Scene scene = scene_of({source_of(noise(1, 9)), source_of(noise(1, 9))});
    std::optional<KnobTarget> learning{{scene.sources[1].id, "azimuth"}};
    CHECK_FALSE(take_midi(scene, Message{0x92, 60, 100}, learning)); // a note
    CHECK(take_midi(scene, Message{0xB2, 7, 64}, learning));
    learning = {scene.sources[0].id, "gain_db"};
    take_midi(scene, Message{0xB3, 7, 0}, learning);
    save_scene({scene}, scratch / "show.json");

    scene = opened_scene(scratch / "show.json");
    take_midi(scene, Message{0xB2, 7, 96}, learning);
    CHECK((scene.sources[1].mix.position.azimuth == Degrees{-90} &&
           scene.sources[0].mix.gain == Decibels{-48}));
    take_midi(scene, Message{0xB3, 7, 127}, learning);
    CHECK(scene.sources[0].mix.gain == Decibels{12});
    CHECK_FALSE(take_midi(scene, Message{0xB2, 8, 1}, learning));
}

TEST_CASE("an endless encoder is told from a knob, and moves a source by steps") {
    const auto [up, down] = GENERATE(std::pair{1, 127}, std::pair{1, 65}, std::pair{65, 63});
    Scene scene = scene_of({source_of(noise(1, 9))});
    std::optional<KnobTarget> learning{{scene.sources[0].id, "azimuth"}};
    const auto turn = [&](int value, int times) {
        for (int i = 0; i < times; ++i)
            take_midi(scene, std::array<unsigned char, 3>{0xB0, 16, static_cast<unsigned char>(value)},
                      learning);
        return scene.sources[0].mix.position.azimuth.value;
    };
    const double turned = turn(up, 10);
    CHECK((turned < -5 && turned > -20));
    CHECK(turn(down, 64) == about(turned + 90, 1e-9));
}

TEST_CASE("cues keep their names, glides and order through a save") {
    const Scratch scratch;
    Scene scene = scene_of({source_of(noise(1, 9))});
    for (const std::size_t number : {1, 2, 40})
        store_snapshot(scene, number, {});
    describe_snapshot(scene, {40, "Storm", Seconds{12}});
    bring_cue_forward(scene, 2);
    save_scene({scene}, scratch / "show.json");
    scene = opened_scene(scratch / "show.json");
    CHECK(*scene.cues == std::vector<Snapshot>{{1}, {40, "Storm", Seconds{12}}, {2}});
    CHECK((cue_after(scene, 1) == find_snapshot(scene, 40) && cue_after(scene, 2) == nullptr));
    CHECK(Glide(scene, 40, {}).length() == Seconds{12});
}

TEST_CASE("a recorded pass gives back each place, fader and solo at its time") {
    Scene scene = scene_of({source_of(noise(2, 9)), source_of(noise(1, 9))});
    feed_groups(scene, scene.sources[1].id, {"Front"});
    scene.sources[0].automation.path = orbit({{0}, {0}, {2}}, {5}, {20});
    const auto heard = [](const Scene& version, Seconds time) {
        const Source& first = version.sources[0];
        const Vector3 point = first.position_at(time).point();
        const auto gain = [&](const Source& source) {
            return version.audible(source) ? amplitude(source.mix.gain + source.automation.gain_at(time))
                                           : 0.0;
        };
        return std::array{point.x,
                          point.y,
                          first.spread_at(time),
                          first.width_at(time).value / 100,
                          gain(first),
                          gain(version.sources[1]),
                          version.sources[1].sends->front().gain_at(time).value / 20};
    };
    AutomationRecorder recorder(scene);
    std::vector<std::pair<Seconds, std::array<double, 7>>> performed;
    for (int step = 0; step < 500; ++step) {
        const Seconds time{0.02 * step};
        Mix& mix = scene.sources[0].mix;
        if (step > 100 && step < 400) {
            scene.sources[0].leave_path(time);
            mix.position = {wrapped(Degrees{3.0 * step}), {0}, {1 + step / 200.0}};
            mix.gain = {6 * std::sin(step / 9.0)};
            mix.spread = step % 100 / 100.0;
            mix.width = {step / 2.0};
            move_fader(scene, scene.sources[1].id, "group:Front", -step / 10.0, time);
        }
        mix.solo = step / 50 == 5;
        recorder.sample(scene, time);
        performed.emplace_back(time + Seconds{0.005}, heard(scene, time + Seconds{0.005}));
    }
    recorder.write_into(scene);
    std::tuple<double, double, std::size_t> worst{};
    for (const auto& [time, values] : performed)
        for (std::size_t i = 0; i < values.size(); ++i)
            worst = std::max(worst, {std::abs(heard(scene, time)[i] - values[i]), time.value, i});
    CAPTURE(std::get<1>(worst), std::get<2>(worst));
    CHECK(std::get<0>(worst) < 0.03);
}

TEST_CASE("a glide to a snapshot goes the short way round") {
    Scene scene = scene_of({source_of(noise(1, 9), {{-170}})});
    store_snapshot(scene, 3, {});
    scene.sources[0].mix.position.azimuth = {150};
    scene.sources[0].mix.gain = {-10};
    const Glide glide(scene, 3, {});
    glide.apply(scene, 0.5, {});
    CHECK(wrapped(scene.sources[0].mix.position.azimuth).value == about(170, 1e-9));
    CHECK(scene.sources[0].mix.gain.value == about(-5, 1e-9));
    glide.apply(scene, 1, {});
    CHECK(scene.sources[0].mix.position.azimuth == Degrees{-170});
}

TEST_CASE("an arrangement keeps a lead ahead, parts the others in their order, and can be taken back") {
    Scene scene = scene_of({entity_at({0}, Recording::panned), entity_at({10}, Recording::panned),
                            entity_at({0}, Recording::panned), entity_at({-5}, Recording::panned)});
    scene.sources[0].part = SongPart::lead;
    const Scene recorded = scene;
    arrange(scene, Arrangement::all_round);
    for (std::size_t s = 0; s < 4; ++s)
        CHECK(wrapped(scene.sources[s].mix.position.azimuth - Degrees{90} * static_cast<double>(s)) ==
              Degrees{0});
    arrange(scene, Arrangement::as_recorded);
    CHECK(scene == recorded);
}

} // namespace acousma::test
