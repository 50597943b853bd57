#include "app/scene/practising.hpp"
#include "audio/core/samples.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/scenes.hpp"

namespace acousma::test {
namespace {

/// Four seconds with an impulse on each beat, at 300 beats a minute and two to the bar.
Scene scene_with_beats() {
    Buffer sound(1, std::size_t{4} * rate);
    Music music;
    for (std::size_t beat = 0; beat < 18; ++beat) {
        music.grid.beats.push_back({0.2 * static_cast<double>(beat + 1)});
        sound[0][frames_in(music.grid.beats.back(), rate)] = 0.5F;
        if (beat % 2 == 0)
            music.grid.downbeats.push_back(beat);
    }
    Scene scene = scene_of({source_of(sound, {{30}})});
    set_music(scene, music);
    return scene;
}

/// When each sound begins, in seconds from the first frame, less the renderer's latency.
std::vector<double> starts_in(std::span<const float> sound) {
    constexpr double latency = 64;
    std::vector<double> starts;
    for (std::size_t i = 0; i < sound.size(); ++i)
        if (std::abs(sound[i]) > 0.02F) {
            starts.push_back((static_cast<double>(i) - latency) / rate);
            i += rate / 15;
        }
    return starts;
}

void check_starts(std::span<const float> sound, const std::vector<double>& wanted) {
    const std::vector<double> starts = starts_in(sound);
    REQUIRE(starts.size() == wanted.size());
    for (std::size_t i = 0; i < wanted.size(); ++i)
        CHECK(starts[i] == about(wanted[i], 0.002));
}

Buffer practised(const Programme& programme, Seconds from, Seconds length) {
    Player player(rate, 2);
    player.seek(from, true);
    player.set(programme);
    settle(player, 2);
    player.play(true);
    return pull(player, 2, frames_in(length, rate));
}

} // namespace

TEST_CASE("a count-in leads to the music, and fills the gap of a loop") {
    Scene scene = scene_with_beats();
    set_count_in(scene, 1);
    scene.sources.back().mix.position.azimuth = {-30};
    const Programme programme{.scene = scene,
                              .playback = on_preset("stereo"),
                              .loop = TimeRange{{0.6}, {0.99}},
                              .drill = {.gap_bars = 2}};
    const Buffer heard = practised(programme, {0.6}, {1.9});
    check_starts(heard[0], {0.4, 0.6, 1.59, 1.79});
    check_starts(heard[1], {0, 0.2, 1.19, 1.39});
}

TEST_CASE("a loop speeds up each time round, as far as full speed, and the click goes with it") {
    Scene scene = scene_with_beats();
    scene.stretch = 2;
    scene.pitch = 5;
    set_click(scene, true);
    scene.sources.erase(scene.sources.begin());
    const Programme programme{.scene = scene,
                              .playback = on_preset("stereo"),
                              .loop = TimeRange{{0.5}, {0.9}},
                              .drill = {.speed_step = 0.3}};
    const Buffer heard = practised(programme, {0.5}, {2.08});
    check_starts(heard[1], {0.2, 0.6, 0.925, 1.175, 1.4, 1.6, 1.8, 2}); // at 50%, 80% and 100%
    CHECK(strongest_hz(heard[1].subspan(frames_in({0.2}, rate), 2000), 1000, 2500) == about(1760, 10));
}

TEST_CASE("corrections of the grid keep the first bar line") {
    Scene scene = scene_with_beats();
    move_downbeats(scene, 1);
    const auto bar_line = [&](std::size_t bar) {
        return scene.music().grid.beats.at(scene.music().grid.downbeats.at(bar)).value;
    };
    CHECK(bar_line(0) == about(0.4, 1e-9));
    halve_tempo(scene);
    CHECK(scene.music().grid.tempo() == about(150, 1e-6));
    set_metre(scene, 3);
    CHECK(bar_line(1) == about(1.6, 1e-9));
    double_tempo(scene);
    CHECK(bar_line(0) == about(0.4, 1e-9));
    CHECK(bar_line(1) == about(1, 1e-9));
    shift_half_a_beat(scene);
    CHECK(bar_line(0) == about(0.5, 1e-9));
}

TEST_CASE("the original keeps the speed, the key and the click") {
    Scene scene = scene_with_beats();
    scene.stretch = 1.5;
    scene.pitch = -2;
    scene.sources.front().origin.azimuth = Degrees{0};
    set_rhythm(scene, {0.7, true});
    set_click(scene, true);
    const Scene original = original_of(scene);
    CHECK(original.time_map() == scene.time_map());
    CHECK(original.transform_of(original.sources.front()).pitch == -2);
    CHECK(original.audible(original.sources.back()));
}

} // namespace acousma::test
