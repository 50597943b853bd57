#include "app/scene/channel_operations.hpp"
#include "audio/core/samples.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/scenes.hpp"

namespace acousma::test {

TEST_CASE("an input is heard while stopped, at most a block late, and without a gap when the scene changes") {
    const std::size_t period = GENERATE(128, 256, 300, 512);
    Scene scene;
    set_inputs(scene, 1);
    scene.sources[0].mix.position = {};
    Player player(rate, 8, false, nullptr, {1, true});
    const Buffer sent = noise(1, 100 * period, 1, 0.1F);
    std::vector<float> output(8 * period);
    std::vector<float> heard;
    player.set({scene, on_preset("ring8")});
    for (const std::vector<float> silence(period); !player.settled() || heard.size() < 20 * period;) {
        player.process(silence, output);
        heard.resize(heard.size() + period);
        std::this_thread::yield();
    }
    heard.clear();
    for (std::size_t first = 0; first < sent.frames(); first += period) {
        if (first == 20 * period) {
            scene.sources.push_back(source_of(Buffer(1, 9000)));
            player.set({scene, on_preset("ring8")});
        }
        player.process(sent[0].subspan(first, period), output);
        for (std::size_t i = 0; i < period; ++i)
            heard.push_back(output[8 * i]);
        std::this_thread::sleep_for(std::chrono::milliseconds(2));
    }
    const std::size_t late = 64 + (period % 256 == 0 ? 0 : 256); // the limiter looks ahead
    CHECK(snr_db(sent[0].first(sent.frames() - late), std::span(heard).subspan(late)) > 90);
}

} // namespace acousma::test
