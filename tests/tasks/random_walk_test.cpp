#include "app/scene/ambience.hpp"
#include "app/scene/karaoke.hpp"
#include "app/scene/separation_operations.hpp"
#include "app/tasks/exporting.hpp"
#include "tests/tasks/desk.hpp"
#include "tests/tasks/gated_back_end.hpp"

#include <random>

namespace acousma::test {
namespace {

/// All that the walk edits.
struct State {
    double gain = 0;
    std::string layout = "Hall";
    std::string date = "Monday";

    friend bool operator==(const State&, const State&) = default;
};

State state_of(const Scene& scene, const Hall& hall) {
    return {scene.sources.at(0).mix.gain.value, hall.layout.value_or(Layout()).name, hall.calibration.date};
}

/// Does to a workspace what a user might, and the same to a plain list of states.
class Walk {
public:
    explicit Walk(unsigned seed) : random_(seed) {
        save_with_hall(scene_of({source_of(noise(1, 300))}),
                       {hall_named("Hall"), calibration_dated("Monday")}, folder_ / "first.json");
        open(folder_ / "first.json", {});
    }

    void step() {
        constexpr std::array steps{&Walk::edit,         &Walk::edit,   &Walk::edit,   &Walk::edit,
                                   &Walk::undo,         &Walk::undo,   &Walk::redo,   &Walk::save,
                                   &Walk::export_sound, &Walk::reopen, &Walk::cancel, &Walk::fill_disk,
                                   &Walk::crash};
        (this->*steps[random_() % steps.size()])();
        frame();
        REQUIRE(state_of(desk_->document().scene(), desk_->document().hall()) == history_[now_]);
    }

    /// Every write has left the right file, or the user has been told that it has not.
    void check_writes() {
        settle();
        for (const auto& [file, state] : std::exchange(asked_, {})) {
            const std::string stem = file.stem().string();
            if (told_.find(stem) != std::string::npos)
                continue;

            if (file.extension() == ".json") {
                Opened opened = open_scene(file);
                opened.hall.calibration.date = state.date; // which is the machine's, and not the scene's
                REQUIRE(state_of(opened.scene, opened.hall) == state);
                saved_.emplace_back(file, state);
            } else {
                REQUIRE(power_db(samples_of(file).samples()) - power_db(noise(1, 300).samples()) ==
                        about(state.gain, 0.2));
            }
        }
    }

private:
    Workspace& workspace() { return desk_->workspace; }
    std::string fresh_name() { return "no" + std::to_string(1000 + ++names_); }

    void frame() {
        desk_->jobs.poll();
        desk_->messages.notice.clear(); // what is noted after this is a cancellation
        workspace().update(false);
        told_ += desk_->messages.notice;
        for (const std::string& error : std::exchange(desk_->messages.errors, {}))
            told_ += error;
    }

    void settle() {
        for (frame(); workspace().opening() || workspace().writer.queue.busy(); frame())
            std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }

    void edit() { edit_one(random_() % 3); }

    void edit_one(std::size_t what) {
        State next = history_[now_];
        Document& document = desk_->document();
        if (what == 0)
            document.edit([&](Scene& scene) { scene.sources[0].mix.gain = {next.gain = -0.1 * ++names_}; });
        else if (what == 1)
            document.apply(use_layout, hall_named(next.layout = fresh_name()));
        else
            document.apply(use_calibration, calibration_dated(next.date = fresh_name()));
        history_.resize(++now_);
        history_.push_back(next);
    }

    void undo() {
        workspace().project().document.undo();
        now_ -= now_ > 0 ? 1 : 0;
    }

    void redo() {
        workspace().project().document.redo();
        now_ += now_ + 1 < history_.size() ? 1 : 0;
    }

    void save() {
        workspace().writer.save(
            asked_.emplace_back(folder_ / (fresh_name() + ".json"), history_[now_]).first);
    }

    void export_sound() {
        const auto file = asked_.emplace_back(folder_ / (fresh_name() + ".wav"), history_[now_]).first;
        workspace().writer.export_to(file, file.string(), [file](Scene scene, const Progress& progress) {
            scene.air = false;
            export_mix(scene, {Layout{"One", {{}}}}, file, {}, progress);
            return "";
        });
    }

    void open(const std::filesystem::path& file, const State& state) {
        workspace().open(file);
        while (workspace().opening())
            frame();
        if (const auto question = std::exchange(workspace().question, std::nullopt)) {
            if (random_() % 2 == 0)
                return;
            question->discard();
        }
        if (!history_.empty()) // the hall stays, with its calibration
            history_ = {{state.gain, history_[now_].layout, history_[now_].date}};
        else
            history_ = {state};
        now_ = 0;
    }

    void reopen() {
        if (saved_.empty())
            return check_writes();
        const auto [file, state] = saved_[random_() % saved_.size()];
        open(file, state);
    }

    void cancel() {
        for (const auto& job : desk_->jobs.all())
            job->cancelled = true;
    }

    void fill_disk() {
        const FullDisk full;
        save();
        settle();
    }

    void crash() {
        edit_one(0);
        check_writes();
        desk_->run_until([&] { return workspace().safety.holds(workspace().project().scene()); });
        const Hall hall = desk_->document().hall(); // which the window keeps by itself
        desk_.emplace();
        desk_->document().apply(use_layout, hall.layout);
        desk_->document().apply(use_calibration, hall.calibration);
        REQUIRE(workspace().safety.offered);
        workspace().recover();
        settle();
        history_ = {history_[now_]};
        now_ = 0;
    }

    using Files = std::vector<std::pair<std::filesystem::path, State>>;

    StateFolder folder_;
    std::optional<Desk> desk_{std::in_place};
    std::minstd_rand random_;
    std::vector<State> history_;
    std::size_t now_ = 0;
    Files asked_;
    Files saved_;
    std::string told_;
    int names_ = 0;
};

/// Separates a recording in every way, and asks for writes while the work is still going on.
class SeparatingWalk {
public:
    explicit SeparatingWalk(unsigned seed) : random_(seed) {
        back_ends_.quick = back_ends_.best = back_end_;
        workspace().use(back_ends_);
        open();
    }

    void step() {
        using Self = SeparatingWalk;
        constexpr std::array steps{&Self::edit,     &Self::karaoke,  &Self::karaoke,     &Self::undo,
                                   &Self::redo,     &Self::write,    &Self::write,       &Self::split,
                                   &Self::separate, &Self::ambience, &Self::toggle_gate, &Self::crash,
                                   &Self::open};
        (this->*steps[random_() % steps.size()])();
        desk_->frame();
    }

    void settle() {
        *back_end_->open = true;
        desk_->settle();
        REQUIRE(desk_->messages.errors.empty());
        for (const auto& [asked, written] : std::exchange(writes_, {}))
            check(*written, asked);
        check(project().scene(), wishes());
    }

private:
    struct Wishes {
        Decibels gain;
        bool karaoke;
    };

    Workspace& workspace() { return desk_->workspace; }
    Project& project() { return workspace().project(); }
    Wishes wishes() { return {project().scene().gain, karaoke_is_on(project().scene())}; }

    void check(const Scene& scene, Wishes asked) const {
        REQUIRE(scene.gain == asked.gain);
        REQUIRE(std::ranges::any_of(scene.sources, [](const Source& source) {
                    return source.part == SongPart::lead && source.mix.mute;
                }) == asked.karaoke);
        REQUIRE(snr_db(sound_.samples(),
                       recording_of(scene).value().clip()->read(0, sound_.frames()).samples()) > 80);
    }

    void open() {
        const Analysis analysis = analyse(Asset(clip_in_memory(sound_, song_rate)),
                                          {.recording = Recording::panned, .azimuths = {{20}, {0}}});
        const Draft draft =
            random_() % 3 == 0 ? draft_of_song(analysis, back_ends_) : draft_of_directions(analysis);
        workspace().replace({.scene = scene_of(draft.entities), .analysis = analysis, .draft = draft},
                            "song.wav");
        if (const auto question = std::exchange(workspace().question, std::nullopt))
            question->discard();
        project().document.edit([&](Scene& scene) {
            scene.sources.front().mix.gain = {-1};
        }); // so that Karaoke has to wait for these stems
    }

    void edit() {
        project().document.edit([&](Scene& scene) { scene.gain = {-0.1 * ++edits_}; });
    }
    void karaoke() { project().document.apply(set_karaoke, !karaoke_is_on(project().scene())); }
    void undo() { project().document.undo(); }
    void redo() { project().document.redo(); }
    void toggle_gate() { *back_end_->open = !*back_end_->open; }

    void split() {
        if (const Source& last = project().scene().sources.back();
            project().scene().requests.size() < 3 && last.mix.role == Role::source)
            project().document.apply(split_further, last.id, SplitInto::parts);
    }

    void separate() {
        project().document.apply(separate_again,
                                 LocateOptions{.recording = Recording::panned, .count = 1 + random_() % 3});
    }

    void ambience() { project().document.apply(set_ambience, !ambience_is_on(project().scene())); }

    void write() {
        const auto written = writes_.emplace_back(wishes(), std::make_shared<Scene>()).second;
        workspace().writer.export_to(folder_ / "mix.wav", "Exporting",
                                     [written](const Scene& scene, const Progress&) {
                                         *written = scene;
                                         return "";
                                     });
    }

    void crash() {
        settle();
        edit();
        const Wishes before = wishes();
        workspace().safety.flush(project());
        desk_.emplace();
        workspace().use(back_ends_);
        workspace().recover();
        settle();
        check(project().scene(), before);
    }

    StateFolder folder_;
    Buffer sound_ = noise(2, song_rate);
    std::shared_ptr<GatedBackEnd> back_end_ =
        std::make_shared<GatedBackEnd>(std::vector{SongPart::lead, SongPart::rest}, 0.4F);
    SongBackEnds back_ends_;
    std::optional<Desk> desk_{std::in_place};
    std::minstd_rand random_;
    std::vector<std::pair<Wishes, std::shared_ptr<Scene>>> writes_;
    int edits_ = 0;
};

} // namespace

TEST_CASE("through separations and edits that must wait, each write has the whole recording and the Karaoke "
          "asked for") {
    SeparatingWalk walk(GENERATE(1U, 2U, 3U, 4U));
    for (int step = 0; step < 80; ++step)
        walk.step();
    walk.settle();
}

TEST_CASE("through edits, writes, a full disk and crashes, the document is what a list of states would be") {
    Walk walk(GENERATE(1U, 2U, 3U));
    for (int step = 0; step < 150; ++step)
        walk.step();
    walk.check_writes();
}

} // namespace acousma::test
