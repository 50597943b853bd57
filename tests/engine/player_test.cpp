#include "audio/core/samples.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/scenes.hpp"
#include "tests/tasks/gated_back_end.hpp"

#include <future>
#include <random>

namespace acousma::test {
namespace {

constexpr std::size_t second = rate;

/// Between callbacks of 256 frames. A sanitizer slows the live separator, so its device is slower too.
#if defined(__SANITIZE_THREAD__) || defined(__SANITIZE_ADDRESS__)
constexpr std::chrono::milliseconds live_period(32);
#else
constexpr std::chrono::milliseconds live_period(8);
#endif

void start(Player& player, const Programme& programme) {
    player.set(programme);
    settle(player, programme.playback.channels());
    player.play(true);
}

} // namespace

TEST_CASE("the device gets what an export gets, whatever its block size") {
    Source source = source_of(noise(2, second / 2));
    source.automation.path = orbit({{30}, {0}, {3}}, {1}, {1});
    const EditedProgramme programme{scene_of({source})};
    Player player(rate, 2);
    start(player, programme);
    const Buffer heard = pull(player, 2, 16000, GENERATE(37, 256, 1000));
    constexpr std::size_t latency = 32 + 64; // the filters' lead and the limiter's
    CHECK(snr_db(rendered(programme.scene, programme.playback)[0].subspan(2000, 12000),
                 heard[0].subspan(2000 + latency, 12000)) > 90);
}

TEST_CASE("a file of any rate plays at its own pitch") {
    Player player(48000, 2);
    start(player, {scene_of({source_of(tone(1000, 16000, 16000), {}, 16000)}), on_preset("stereo")});
    CHECK(strongest_hz(pull(player, 2, 12000)[0].subspan(2000), 800, 1200, 48000) == about(1000, 0.1));
}

TEST_CASE("songs follow one another to the sample, at any rate, wherever the blocks fall") {
    const int device_rate = GENERATE(44100, 48000);
    const Seconds sought{GENERATE(0.0, 0.0123)};
    const Buffer whole = tone(700, 36000);
    const auto song = [&](std::size_t first, std::size_t end) {
        Buffer part(1, end - first);
        copy_frames(whole, first, part, 0, part.frames());
        return NextSong{new_id(), scene_of({source_of(part, {{30}})})};
    };
    const std::array songs{song(0, 12007), song(12007, 24500), song(24500, 36000)};
    Player player(device_rate, 2);
    Programme programme{songs[0].scene, on_preset("stereo"), {}, {}, songs[0].song, songs[1]};
    player.seek(sought);
    start(player, programme);
    std::vector<float> heard;
    while (heard.size() < 33000) {
        if (player.song() == songs[1].song)
            programme = {songs[1].scene, programme.playback, {}, {}, songs[1].song, songs[2]};
        player.set(programme);
        const Buffer more = pull(player, 2, 1000);
        heard.insert(heard.end(), more[0].begin(), more[0].end());
    }
    CHECK(player.song() == songs[2].song);
    double worst = 0; // a sine follows from its last two samples
    for (std::size_t i = 2000; i < heard.size(); ++i)
        worst = std::max(worst, std::abs(heard[i] - 2 * std::cos(2 * pi * 700 / device_rate) * heard[i - 1] +
                                         heard[i - 2]));
    CHECK(worst < 1e-4 * peak(heard));
}

TEST_CASE("a drag is heard within 20 ms") {
    EditedProgramme programme{scene_of({source_of(tone(2000, second))}), on_preset("ring8")};
    Player player(rate, 8);
    start(player, programme);
    pull(player, 8, 2560);
    programme.scene.sources[0].mix.position.azimuth = {45};
    player.set(programme);
    // The drag may just miss one buffer of 256 frames, and the device holds another.
    const Buffer heard = pull(player, 8, frames_in({0.02}, rate) - 256);
    CHECK(power_db(heard[1].last(64)) > power_db(heard[0].last(64)));
}

TEST_CASE("no change clicks") {
    const Source low = source_of(tone(100, 9 * second, rate, 0.2F));
    EditedProgramme programme{scene_of({low}), on_preset("stereo")};
    Player player(rate, 2);
    start(player, programme);
    std::vector<Source>& sources = programme.scene.sources;
    const std::vector<std::function<void()>> changes{
        [&] {
            sources[0].mix.position = {{100}, {20}, {0.7}};
        },
        [&] { sources[0].mix.mute = true; },
        [&] { sources[0].mix.mute = false; },
        [&] { sources[0].play(another_stem(tone(130, 9 * second, rate, 0.2F))); },
        [&] { programme.playback = {}; },
        [&] { player.seek({3.1234}); },
        [&] {
            programme.loop = TimeRange{{3.21}, {3.333}};
        },
        [&] { player.play(false); },
        [&] { player.play(true); },
        [&] { sources.push_back(source_of(tone(70, 9 * second, rate, 0.1F))); },
        [&] { sources.erase(sources.begin()); },
    };
    std::vector<float> heard;
    for (const auto& change : changes) {
        change();
        player.set(programme);
        const Buffer more = pull(player, 2, 8192);
        heard.insert(heard.end(), more[0].begin(), more[0].end());
    }
    CHECK(peak(heard) > 0.1);
    CHECK(largest_step(heard) < 0.01); // the tones themselves step by up to 0.006, and a click by 0.1
}

TEST_CASE("no change of the room or of the head's attitude clicks") {
    EditedProgramme programme{scene_of({source_of(tone(100, 9 * second, rate, 0.2F), {{20}, {0}, {2}})}),
                              on_preset("stereo")};
    Player player(rate, 2);
    start(player, programme);
    VirtualRoom& room = programme.scene.room;
    const std::vector<std::function<void()>> changes{
        [&] { room.on = true; },
        [&] { room.decay = {0.2}; },
        [&] { room.decay = {4}; },
        [&] { room.level = {-4}; },
        [&] {
            programme.scene.tilt = {{60}, {-170}};
        },
        [&] { programme.scene.yaw = {120}; },
        [&] { programme.playback.law = PanningLaw::allrad; },
        [&] { programme.playback = {}; },
        [&] { player.seek({3.1234}); },
        [&] { player.play(false); },
        [&] { room.on = false; },
        [&] { room.on = true; },
    };
    std::vector<float> heard;
    for (const auto& change : changes) {
        change();
        player.set(programme);
        const Buffer more = pull(player, 2, 6144);
        heard.insert(heard.end(), more[0].begin(), more[0].end());
    }
    // The tone steps by 0.014 of its peak, and a ramp over one block adds up to 0.008.
    CHECK(largest_step(heard) < 0.022 * peak(heard));
}

TEST_CASE("the room rings on through new stems, as it does in an export") {
    const Buffer sound = noise(1, 2 * second);
    EditedProgramme programme{scene_of({source_of(sound, {{10}, {0}, {8}})}), on_preset("stereo")};
    programme.scene.room = {true, {2}};
    Player player(rate, 2);
    start(player, programme);
    pull(player, 2, 10240);
    programme.scene.sources[0].play(another_stem(sound));
    player.set(programme);
    const Buffer heard = pull(player, 2, second);
    REQUIRE(player.settled());
    // One block of the 172 is bent to join on, which may cost up to a 172nd of the energy.
    CHECK(snr_db(rendered(programme.scene, programme.playback)[0].subspan(10240 - 64, second), heard[0]) >
          22);
}

TEST_CASE("new stems take over in step, so that equal ones change nothing") {
    const Buffer sound = noise(2, 4 * second);
    EditedProgramme programme{scene_of({source_of(sound)}), on_preset("stereo")};
    Player player(rate, 2);
    start(player, programme);
    pull(player, 2, 5120);
    programme.scene.sources[0].play(another_stem(sound));
    player.set(programme);
    const Buffer heard = pull(player, 2, second);
    REQUIRE(player.settled());
    CHECK(snr_db(sound[0].subspan(5120 - 64, second), heard[0]) > 120);
}

TEST_CASE("a loop keeps its exact length, and without one the piece ends") {
    EditedProgramme programme{scene_of({source_of(impulse(9000, 3000), {{30}})}), on_preset("stereo"),
                              TimeRange{{0.05}, {0.15}}};
    Player player(rate, 2);
    start(player, programme);
    const Buffer heard = pull(player, 2, 14000);
    for (const std::size_t lap : {0, 1, 2})
        CHECK(heard[0][3064 + 4410 * lap] == 0.25F);
    programme.loop.reset();
    player.set(programme);
    pull(player, 2, second);
    CHECK(player.finished());
}

TEST_CASE(
    "the playhead and the loop keep their place in the music when the stretch changes, and changes back") {
    EditedProgramme programme{scene_of({source_of(tone(440, 4 * second))}), on_preset("stereo"),
                              TimeRange{{2}, {2.2}}};
    Player player(rate, 2);
    player.seek({2.1});
    for (const double stretch : {1.0, 2.0, 1.0}) {
        programme.scene.stretch = stretch;
        const Seconds before = player.position();
        player.set(programme);
        CHECK(player.position() == before);
        player.play(true);
        pull(player, 2, second / 2);
        CHECK(player.position().value == about(2.1, 0.11));
    }
}

TEST_CASE("a player ends at once, though its feeder is in the middle of a separation") {
    const GatedBackEnd never({SongPart::lead, SongPart::rest}, 0.5F);
    const SharedClip sound = clip_in_memory(noise(2, second), rate);
    const SharedClip stem = separate_on_demand(sound, never.separator(sound, {}, {})).front();
    std::optional<Player> player(std::in_place, rate, 2);
    player->set({scene_of({source_playing("Lead", {stem, Recipe{Recipe::Step::stem}})})});
    while (*never.waiting == 0)
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
    auto ending = std::async(std::launch::async, [&] { player.reset(); });
    CHECK(ending.wait_for(std::chrono::seconds(20)) == std::future_status::ready);
    *never.open = true;
}

TEST_CASE("a live input is separated as it comes, and adds up to itself") {
    constexpr int live_rate = 16000;
    const Buffer input =
        sum({panned(melody(1, {5}, live_rate), {20}), panned(melody(2, {5}, live_rate), {-12})});
    EditedProgramme programme{{}, on_preset("stereo")};
    Player player(live_rate, 2, true);
    player.play(true);
    Buffer heard(2, input.frames());
    std::vector<float> in(512);
    std::vector<float> out(512);
    for (std::size_t done = 0; done + 256 <= input.frames(); done += 256) {
        player.live()->follow(programme.scene);
        player.set(programme);
        interleave(input, done, in);
        player.process(in, out);
        deinterleave(out, heard, done);
        std::this_thread::sleep_for(std::chrono::milliseconds(16));
    }
    REQUIRE(programme.scene.sources.size() == 2);
    CHECK(programme.scene.sources[0].home().azimuth.value == about(20, 1));
    CHECK(programme.scene.sources[1].home().azimuth.value == about(-12, 1));
    double best = -100;
    for (std::size_t delay = 64; delay < 8000; delay += 256)
        best = std::max(best, snr_db(input[0].subspan(64000, 4000), heard[0].subspan(64000 + delay, 4000)));
    CHECK(best > 40);
}

TEST_CASE("a live input goes on without a break when its sources change") {
    constexpr int live_rate = 48000;
    const Buffer input = panned(tone(100, 4 * std::size_t{live_rate}, live_rate), {10});
    EditedProgramme programme{{}, on_preset("stereo")};
    Player player(live_rate, 2, true);
    player.play(true);
    player.live()->follow(programme.scene);
    Buffer heard(2, input.frames());
    std::vector<float> in(512);
    std::vector<float> out(512);
    for (std::size_t done = 0, block = 0; done + 256 <= input.frames(); done += 256, ++block) {
        if (block % 41 == 0) // at every phase of the feed's bursts
            programme.scene.sources[0].id = new_id();
        player.set(programme);
        interleave(input, done, in);
        player.process(in, out);
        deinterleave(out, heard, done);
        std::this_thread::sleep_for(live_period);
    }
    for (std::size_t first = live_rate / 2; first + 480 <= heard.frames(); first += 240)
        REQUIRE(power_db(heard[0].subspan(first, 480)) == about(power_db(input[0]), 0.5));
    CHECK(largest_step(heard[0].subspan(live_rate / 2)) < 1.1 * largest_step(input[0]));
}

TEST_CASE("edits from one thread while another plays leave the output sound") {
    EditedProgramme programme{
        scene_of({source_of(noise(2, 3 * second)), source_of(noise(1, 48000), {}, 48000)}), {}};
    Player player(rate, 2);
    start(player, programme);
    std::atomic<bool> done = false;
    float loudest = 0;
    std::jthread device([&] {
        while (!done && std::isfinite(loudest))
            loudest = std::max(peak(pull(player, 2, 300, 100).samples()), loudest); // this order keeps a NaN
    });
    std::mt19937 random(1);
    for (int edit = 0; edit < 1000; ++edit) {
        Source& source = programme.scene.sources[random() % 2];
        source.mix.position = {
            {static_cast<double>(random() % 360)}, {0}, {static_cast<double>(random() % 4)}};
        if (edit % 20 == 0)
            player.seek({static_cast<double>(random() % 20) / 10});
        if (edit % 30 == 0)
            source.id = new_id();
        if (edit % 70 == 0)
            programme.playback.layout = programme.playback.layout ? std::nullopt : preset_layout("stereo");
        player.set(programme);
        player.take_source_level(0);
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
    done = true;
    device.join();
    CHECK((loudest > 0.05 && loudest <= 1));
    CHECK_FALSE(player.take_failure());
}

} // namespace acousma::test
