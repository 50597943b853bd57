#include "app/engine/feed.hpp"
#include "app/engine/live_parts.hpp"
#include "app/engine/player.hpp"
#include "audio/core/samples.hpp"
#include "tests/tasks/desk.hpp"
#include "tests/tasks/gated_back_end.hpp"

namespace acousma::test {
namespace {

using namespace std::chrono_literals;

/// A minute of the value 1, whose lead is 0.1 by the quick back end and 0.2 by the best.
struct GatedSong {
    StateFolder state;
    std::shared_ptr<GatedBackEnd> quick =
        std::make_shared<GatedBackEnd>(std::vector{SongPart::lead, SongPart::rest}, 0.1F);
    std::shared_ptr<GatedBackEnd> best =
        std::make_shared<GatedBackEnd>(std::vector{SongPart::lead, SongPart::guitar, SongPart::rest}, 0.2F);
    SongBackEnds back_ends;
    Desk desk;

    explicit GatedSong(bool with_best) {
        back_ends.quick = quick;
        back_ends.best = with_best ? best : quick;
        Buffer sound(2, std::size_t{60} * song_rate);
        std::ranges::fill(sound.samples(), 1.0F);
        const Analysis analysis = analyse_mono(Asset(clip_in_memory(sound, song_rate)));
        const Draft draft = draft_of_song(analysis, back_ends);
        desk.workspace.use(back_ends);
        desk.workspace.replace({.scene = scene_of(draft.entities), .analysis = analysis, .draft = draft},
                               "song.wav");
    }

    Project& project() { return desk.workspace.project(); }

    std::unique_ptr<Feed> feed(Frames moment) {
        return feed_from_clips(project().scene(), song_rate, moment * song_rate, {},
                               Unfinished::play_what_is_ready);
    }

    /// The next tenth of a second of the lead. All the stems must add up to the song.
    Buffer lead_from(Feed& playing) {
        std::vector<Buffer> stems = blank_block(project().scene(), 800).inputs;
        playing.read(stems);
        Buffer sum(2, 800);
        for (const Buffer& stem : stems)
            add_scaled(stem.samples(), 1, sum.samples());
        CHECK(std::ranges::all_of(sum.samples(), [](float value) { return std::abs(value - 1) < 1e-5F; }));
        return stems.front();
    }

    void play_until_lead_is(float level, Frames moment) {
        desk.run_until([&] {
            project().refinement.follow({static_cast<double>(moment)});
            return std::abs(lead_from(*feed(moment))[0][0] - level) < 1e-4F;
        });
    }
};

} // namespace

TEST_CASE("a song plays the best stems that are ready, and fades from level to level") {
    GatedSong song(true);
    const std::unique_ptr<Feed> playing = song.feed(31);
    std::vector<float> lead;
    const auto listen = [&] { std::ranges::copy(song.lead_from(*playing)[0], std::back_inserter(lead)); };
    listen();
    CHECK((lead.back() == 0 && !playing->outdated() &&
           song.project().refinement.unfinished_song()->parts.value().reach().empty()));
    for (const auto& [back_end, level] : {std::pair{song.quick, 0.1F}, std::pair{song.best, 0.2F}}) {
        *back_end->open = true;
        for (const Frames moment : {31, 32, 34, 36, 38})
            song.play_until_lead_is(level, moment);
        CHECK(playing->outdated());
        for (int tenth = 0; tenth < 30; ++tenth)
            listen();
        CHECK(std::abs(lead.back() - level) < 1e-4F);
    }
    std::adjacent_difference(lead.begin(), lead.end(), lead.begin());
    CHECK(peak(lead) < 0.1 / (0.02 * song_rate)); // a fade takes over 20 ms
}

TEST_CASE("a paused player reads again when the stems under its playhead are ready") {
    GatedSong song(false);
    Scene karaoke = song.project().scene();
    karaoke.sources.front().mix.mute = true;
    Player player(song_rate, 2);
    player.set({karaoke, {preset_layout("stereo")}});
    std::vector<float> output(2 * block_frames(song_rate));
    const auto settle = [&] {
        for (int calm = 0; calm < 100; calm = player.settled() ? calm + 1 : 0) {
            player.process({}, output);
            std::this_thread::sleep_for(1ms);
        }
    };
    settle();
    *song.quick->open = true;
    song.play_until_lead_is(0.1F, 1);
    settle();
    player.play(true);
    while (player.position() < Seconds{0.3})
        player.process({}, output);
    CHECK(std::abs(output.front() - 0.9F) < 0.01F);
}

TEST_CASE("closing a song stops a separator in the middle of a block") {
    GatedSong song(true);
    song.desk.run_until([&] { return !song.desk.jobs.all().empty(); });
    song.desk.workspace.replace({}, "");
    song.desk.run_until([&] { return song.desk.jobs.all().empty(); }); // though no gate ever opens
    CHECK(song.desk.messages.errors.empty());
}

TEST_CASE("a better model takes over a song with its mix, and cancelling it brings the quick stems back") {
    GatedSong song(false);
    *song.quick->open = true;
    song.desk.settle();
    song.project().document.edit([&](Scene& scene) { scene.sources.front().mix.gain = {-6}; });
    song.back_ends.best = song.best;
    song.desk.workspace.use(song.back_ends);
    song.desk.frame();
    const std::vector<Source>& sources = song.project().scene().sources;
    REQUIRE(sources.size() == 3);
    CHECK((sources[1].name == "Guitar" && !song.project().is_final(song.project().scene())));
    CHECK(std::abs(song.lead_from(*song.feed(50))[0][0] - 0.1F) < 1e-4F);

    const bool cancels = GENERATE(false, true);
    for (const auto& job : song.desk.jobs.all())
        job->cancelled = cancels;
    *song.best->open = !cancels;
    song.desk.settle();
    CHECK(sources.size() == (cancels ? 2 : 3));
    CHECK((sources[0].name == "Lead" && sources[0].mix.gain == Decibels{-6}));
    CHECK(std::abs(sources[0].audio()->read(0, 1)[0][0] - (cancels ? 0.1F : 0.2F)) < 1e-4F);
}

TEST_CASE("parts whose separation was cancelled are still made where they are played") {
    GatedSong song(false);
    song.desk.frame();
    for (const auto& job : song.desk.jobs.all())
        job->cancelled = true;
    song.desk.run_until([&] { return song.desk.jobs.all().empty(); });
    *song.quick->open = true;
    song.play_until_lead_is(0.1F, 41);
    CHECK(song.lead_from(*song.feed(21))[0][0] == 0);
}

TEST_CASE("a mix made while a song is being separated comes back after a crash") {
    GatedSong song(false);
    song.project().document.edit([&](Scene& scene) { scene.sources.front().mix.gain = {-6}; });
    song.desk.run_until(
        [&] { return song.desk.workspace.safety.holds(song.desk.workspace.project().scene()); });
    Desk later;
    later.workspace.use(song.back_ends);
    std::filesystem::copy(song.state / "state/acousma/unsaved", song.state / "copy",
                          std::filesystem::copy_options::recursive);
    later.workspace.safety.offered =
        std::make_shared<Recovery>(*std::filesystem::directory_iterator(song.state / "copy"));
    later.workspace.recover();
    *song.quick->open = true;
    later.settle();
    const Source& lead = later.workspace.project().scene().sources.front();
    CHECK((lead.name == "Lead" && lead.mix.gain == Decibels{-6} && lead.audio()->duration() == Seconds{60}));
    CHECK(std::abs(lead.audio()->read(0, 1)[0][0] - 0.1F) < 1e-4F);
}

TEST_CASE("live parts add up to the input under a second late, even if the network cannot keep up") {
    LiveParts live(shipped_song_model(), song_rate);
    const Buffer sound = noise(2, std::size_t{4} * song_rate);
    const SharedClip input = clip_in_memory(sound, song_rate);
    REQUIRE(live.delay() < 0.9 * song_rate);
    for (Frames start = 0; start < input->frames(); start += 400) {
        Buffer sum(2, 400);
        for (const Buffer& part : live.take(input->read(start, 400)))
            add_scaled(part.samples(), 1, sum.samples());
        add_scaled(input->read(start - static_cast<Frames>(live.delay()), 400).samples(), -1, sum.samples());
        CHECK(peak(sum.samples()) < 1e-5F);
        std::this_thread::sleep_for(20ms);
    }
}

} // namespace acousma::test
