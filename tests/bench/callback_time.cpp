// How long the callback takes for moving sources at 48 kHz, and how long its rig takes to set up.
//
//     callback_time [PART OF A CASE'S NAME]
//
// The clock is the thread's own, so that time given to other programs does not count.

#include "app/engine/scene_voices.hpp"
#include "audio/core/denormals.hpp"
#include "audio/core/samples.hpp"
#include "tests/support/scenes.hpp"

#include <fmt/format.h>

#include <ctime>

namespace acousma::test {
namespace {

struct Case {
    std::string name;
    Playback playback;
    std::size_t channels = 2; ///< of each source
    int sources = 64;
    double spread = 0;
    bool room = false;
};

/// Rings from the ears up, each of so many loudspeakers.
Layout dome_of(const std::vector<int>& counts) {
    Layout dome;
    for (double ring = 0; const int count : counts) {
        const Degrees elevation{90 * ring++ / static_cast<double>(counts.size())};
        for (int i = 0; i < count; ++i)
            dome.speakers.push_back({dome.speakers.size() + 1, {{360.0 * i / count}, elevation, {5}}});
    }
    return dome;
}

std::vector<Case> cases() {
    const Layout small = dome_of({16, 10, 6});
    const Playback transaural{small, PanningLaw::transaural, false, kemar()};
    std::vector<Case> all{{"32, transaural, mono sources", transaural, 1},
                          {"32, transaural, parametric, mono", {small, PanningLaw::transaural}, 1},
                          {"32, transaural, stereo sources", transaural},
                          {"32, vbap", {small}},
                          {"headphones", on_headphones()},
                          {"ring16, 16 mono, dry", on_preset("ring16"), 1, 16},
                          {"ring16, 16 mono, in a room", on_preset("ring16"), 1, 16, 0, true},
                          {"ambix7, in a room", {.ambisonic_order = 7}, 2, 64, 0, true}};
    Layout large = dome_of({56, 52, 48, 40, 32, 20, 7});
    large.speakers.push_back({.channel = 256, .subwoofer = true}); // so that every other has a crossover
    for (int law = 0; const PannerKind& kind : panner_kinds())
        all.push_back({fmt::format("256, {}, in a room", kind.name),
                       {large, static_cast<PanningLaw>(law++), false, kemar()},
                       2,
                       64,
                       0,
                       true});
    all.push_back({"256, vbap, spread sources", {large}, 2, 64, 0.5});
    all.push_back({"256, vbap, on headphones", {large, PanningLaw::vbap, true, kemar()}, 2, 64, 0, true});
    return all;
}

double seconds_on(clockid_t clock) {
    timespec now{};
    clock_gettime(clock, &now);
    return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

void report(const Case& wanted) {
    constexpr int device_rate = 48000;
    Scene scene;
    scene.room.on = wanted.room;
    for (int s = 0; s < wanted.sources; ++s) {
        Source& source = scene.sources.emplace_back(source_of(Buffer(wanted.channels, 1)));
        source.automation.path = orbit({{17.0 * s}, {0.8 * s}, {1 + 0.1 * s}}, {2 + 0.1 * s}, {99});
        source.mix.spread = wanted.spread;
    }
    const double begun = seconds_on(CLOCK_PROCESS_CPUTIME_ID); // a head is prepared on two threads
    const Rig rig(wanted.playback, device_rate);
    const std::vector<SourceImage> images = images_of(scene, rig.playback);
    SceneVoices voices(scene, rig, images);
    voices.keep_in_time();
    OutputChain chain(rig);
    const double setting_up = seconds_on(CLOCK_PROCESS_CPUTIME_ID) - begun;

    const Buffer input = noise(images.front().channels, 256, 1, 0.01F);
    Buffer output(wanted.playback.channels(), 256);
    std::vector<float> interleaved(output.samples().size());
    const FlushDenormals flush;
    std::vector<double> shares;
    for (Frames block = 0; block < 5000; ++block) {
        const double start = seconds_on(CLOCK_THREAD_CPUTIME_ID);
        voices.set_room(scene);
        for (std::size_t s = 0; s < scene.sources.size(); ++s)
            voices.play(s, input,
                        source_control(scene, scene.sources[s], rig, panning_time(rig, 256 * block)), 1);
        chain.process(voices.finish(), output);
        interleave(output, 0, interleaved);
        shares.push_back((seconds_on(CLOCK_THREAD_CPUTIME_ID) - start) * device_rate / 256);
    }
    std::ranges::sort(shares);
    fmt::print("{:<34} median {:4.1f}% of a period, 99.9th percentile {:4.1f}%; set up in {:.0f} ms\n",
               wanted.name, 100 * shares[shares.size() / 2], 100 * shares[shares.size() * 999 / 1000],
               1000 * setting_up);
}

} // namespace
} // namespace acousma::test

int main(int count, char** arguments) {
    for (const auto& one : acousma::test::cases())
        if (count < 2 || one.name.find(arguments[1]) != std::string::npos)
            acousma::test::report(one);
}
