// How long the callback takes for 64 moving sources on 32 loudspeakers, transaural, at 48 kHz.

#include "app/engine/voices.hpp"
#include "audio/core/denormals.hpp"
#include "tests/support/scenes.hpp"

#include <fmt/format.h>

namespace acousma::test {
namespace {

Layout dome_of_32() {
    Layout dome;
    for (const auto& [count, elevation] : {std::pair{16, 0.0}, std::pair{10, 30.0}, std::pair{6, 60.0}})
        for (int i = 0; i < count; ++i)
            dome.speakers.push_back({dome.speakers.size() + 1, {{360.0 * i / count}, {elevation}}});
    return dome;
}

void report(const std::string& name, const Playback& playback, std::size_t channels) {
    constexpr int device_rate = 48000;
    Scene scene;
    for (int s = 0; s < 64; ++s)
        scene.sources.emplace_back(source_of(Buffer(channels, 1))).path =
            orbit({{17.0 * s}, {0.8 * s}, {1 + 0.1 * s}}, {2 + 0.1 * s}, {99});
    const Rig rig(playback, device_rate);
    VoiceGroup voices(rig, voice_setups(scene));
    OutputChain chain(rig);
    const Buffer input = noise(channels, 256, 1, 0.01F);
    Buffer output(playback.channels(), 256);
    const FlushDenormals flush;
    std::vector<double> shares;
    for (Frames block = 0; block < 5000; ++block) {
        const auto start = std::chrono::steady_clock::now();
        for (std::size_t s = 0; s < scene.sources.size(); ++s)
            voices.play(s, input,
                        voice_control(scene, scene.sources[s], duration_of(256 * block, device_rate)), 1);
        chain.process(voices.finish(), output);
        shares.push_back(std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() *
                         device_rate / 256);
    }
    std::ranges::sort(shares);
    fmt::print("{:<28} median {:.0f}% of a period, 99.9th percentile {:.0f}%\n", name,
               100 * shares[shares.size() / 2], 100 * shares[shares.size() * 999 / 1000]);
}

} // namespace
} // namespace acousma::test

int main() {
    using namespace acousma;
    test::report("KEMAR, mono sources", {test::dome_of_32(), PanningLaw::transaural, false, test::kemar()},
                 1);
    test::report("parametric, mono sources", {test::dome_of_32(), PanningLaw::transaural}, 1);
    test::report("KEMAR, stereo sources", {test::dome_of_32(), PanningLaw::transaural, false, test::kemar()},
                 2);
}
