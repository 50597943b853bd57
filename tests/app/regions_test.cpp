#include "app/scene/automation_operations.hpp"
#include "app/scene/region_operations.hpp"
#include "app/tasks/exporting.hpp"
#include "audio/core/samples.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/files.hpp"
#include "tests/support/scenes.hpp"

namespace acousma::test {
namespace {

Seconds at_frame(double frame) {
    return {frame / rate};
}

/// Frame n has the value n + 1.
Source counting(std::size_t frames) {
    Buffer samples(1, frames);
    std::iota(samples[0].begin(), samples[0].end(), 1.0F);
    return source_of(samples);
}

RegionRef region_number(const Scene& scene, std::size_t source, std::size_t region = 0) {
    return {scene.sources.at(source).id, scene.sources.at(source).regions->at(region).id};
}

/// What a source plays from time 0 on.
Buffer played(const Source& source, std::size_t frames) {
    return source.audio()->read(-frames_in(source.start(), rate), frames);
}

} // namespace

TEST_CASE("regions play their stretch of a sound at their time, add up, and fade to true silence") {
    Source source = counting(100);
    const Asset asset = *source.sole_asset();
    source.regions = Regions{{asset, at_frame(2), at_frame(10), at_frame(8), at_frame(4), at_frame(2)},
                             {asset, at_frame(8), at_frame(97)}};
    const std::array<float, 12> expected{0,  0,   0, 12 * 0.25, 13 * 0.5, 14 * 0.75, 15, 16, 17 * 0.5 + 98,
                                         99, 100, 0};
    CHECK(std::ranges::equal(played(source, 12)[0], expected));
}

TEST_CASE("regions of other rates and channels keep their pitch, time and power in one source") {
    Source source = source_of(panned(tone(300, 4410), {0}));
    source.regions.edit([](Regions& regions) {
        regions.push_back({Asset(clip_in_memory(tone(1000, 16000, 16000), 16000)), {0.5}});
    });
    const Buffer heard = played(source, std::size_t{2} * rate);
    Buffer expected = tone(1000, rate, rate, 0.5F / std::numbers::sqrt2_v<float>);
    CHECK(snr_db(expected[0].subspan(1000, 42000), heard[1].subspan(rate / 2 + 1000, 42000)) > 80);
}

TEST_CASE("splitting a region changes no sample, and trimming leaves the sound where it was") {
    Scene scene = scene_of({source_of(noise(2, 9000))});
    move_regions(scene, std::array{region_number(scene, 0)}, {0.012345});
    if (GENERATE(false, true))
        set_looped(scene, region_number(scene, 0), true);
    const Buffer whole = played(scene.sources[0], 20000);
    split_regions(scene, std::array{region_number(scene, 0)}, {0.101234});
    REQUIRE(scene.sources[0].regions->size() == 2);
    CHECK(std::ranges::equal(played(scene.sources[0], 20000).samples(), whole.samples()));

    trim_start(scene, region_number(scene, 0), at_frame(2000));
    trim_end(scene, region_number(scene, 0, 1), at_frame(8000));
    const Buffer trimmed = played(scene.sources[0], 20000);
    CHECK(std::ranges::equal(trimmed[0].subspan(2300, 5400), whole[0].subspan(2300, 5400)));
    CHECK(peak(trimmed[0].first(2000)) + peak(trimmed[0].subspan(8001)) == 0);
    CHECK(peak(trimmed[0].subspan(2000, 10)) < 0.02); // the cut does not click

    trim_start(scene, region_number(scene, 0), {0}); // no further than the sound goes
    CHECK(std::ranges::equal(played(scene.sources[0], 5000)[0], whole[0].first(5000)));
}

TEST_CASE("a looped region repeats exactly, and does not click where it is cut out of a tone") {
    const double offset = GENERATE(0, 1000);
    Source source = source_of(tone(100, 9000));
    source.regions = Regions{{*source.sole_asset(), {}, at_frame(offset), at_frame(2300)}};
    Scene scene = scene_of({source});
    set_looped(scene, region_number(scene, 0), true);
    trim_end(scene, region_number(scene, 0), at_frame(12000));
    const Buffer heard = played(scene.sources[0], 11000);
    CHECK(std::ranges::equal(heard[0].subspan(2300, 2300), heard[0].subspan(6900, 2300)));
    CHECK(power_db(heard[0].subspan(6900)) == about(power_db(tone(100, 4410)[0]), 0.5));
    CHECK(largest_step(heard[0]) < 0.012); // the tone steps by 0.007, and a cut by 0.5
}

TEST_CASE("regions are duplicated after themselves, pasted at the playhead, and bring their source back") {
    Scene scene = scene_of({counting(100), source_of(Buffer(1, 1))});
    scene.sources[0].mix.gain = {-7};
    std::vector<RegionRef> pasted;
    duplicate_regions(scene, std::array{region_number(scene, 0)}, pasted);
    CHECK(played(scene.sources[0], 200)[0][142] == 43);

    const Clipboard clipboard = copy_regions(scene, pasted);
    paste_regions(scene, clipboard, at_frame(500), scene.sources[1].id, pasted);
    CHECK(played(scene.sources[1], 600)[0][509] == 10);

    remove_regions(scene, std::array{region_number(scene, 0), region_number(scene, 0, 1)});
    REQUIRE(scene.sources.size() == 1);
    paste_regions(scene, clipboard, at_frame(30), 0, pasted);
    CHECK((scene.sources.at(1).mix.gain == Decibels{-7} && played(scene.sources[1], 40)[0][30] == 1));
}

TEST_CASE("an orbit has a beginning and an end, and keeps its speed when its sound is dragged earlier") {
    Scene scene = scene_of({source_of(noise(1, 100), {{20}})});
    const std::array refs{region_number(scene, 0)};
    move_regions(scene, refs, {6});
    set_orbit(scene, refs[0].source, {{4}, {2}, {9}}, {0});
    const auto azimuth = [&](double time) { return scene.sources[0].position_at({time}).azimuth.value; };
    CHECK(std::array{azimuth(1), azimuth(3), azimuth(9), azimuth(20)} ==
          std::array<double, 4>{20, 110, 650, 650});
    move_regions(scene, refs, {-100}); // it stops at time 0, so it moves by 6 s
    CHECK((azimuth(0) == about(380, 1e-9) && azimuth(1) == about(470, 1e-9)));
}

TEST_CASE("a straight path passes the listener as a car does") {
    Scene scene = scene_of({source_of(noise(1, 100), {{60}, {0}, {4}})});
    add_keyframe(scene, scene.sources[0].id, {{10}, {{-60}, {0}, {4}}});
    set_straight(scene, scene.sources[0].id, true);
    for (const double time : {1.0, 5.0, 7.5}) {
        const Vector3 point = scene.sources[0].position_at({time}).point();
        CHECK(point.x == about(2, 1e-9));
        CHECK(point.y == about(2 * std::sqrt(3) * (1 - time / 5), 1e-9));
    }
}

TEST_CASE("a stretch takes the path along with the music") {
    Scene scene = scene_of({source_of(tone(500, rate))});
    scene.sources[0].automation.path = Path{{{0}, {{0}}}, {{1}, {{180}}}};
    scene.stretch = 2;
    const Buffer heard = rendered(scene, on_preset("ring8"));
    const auto level = [&](std::size_t channel) { return power_db(heard[channel].subspan(rate - 200, 400)); };
    CHECK(level(2) > std::max(level(1), level(3)) + 25); // half way through the sound, it is half way round
}

TEST_CASE("exported stems line up, whenever their sources enter and whatever their rates") {
    Scene scene = scene_of({source_of(impulse(1000, 100)), source_of(impulse(1000, 100), {}, rate / 2)});
    scene.sources[0].name = "Late";
    scene.sources[1].name = "Slow";
    move_regions(scene, std::array{region_number(scene, 0)}, at_frame(5000));
    const Scratch scratch;
    export_stems(scene, scratch / "stems");
    for (const auto& [name, place] : {std::pair{"stems/Late.wav", 5100}, std::pair{"stems/Slow.wav", 200}}) {
        const Buffer stem = samples_of(scratch / name);
        CHECK(stem.frames() == 6000);
        CHECK(std::ranges::max_element(stem[0]) - stem[0].begin() == place);
    }
}

} // namespace acousma::test
