#include "app/engine/player.hpp"

#include "app/engine/voices.hpp"
#include "audio/core/cancellable_reads.hpp"
#include "audio/core/denormals.hpp"

#include <utility>

namespace acousma {

Player::Player(int rate, std::size_t channels, bool listens, const SongModel& live_parts, DeviceInputs inputs)
    : rate_(rate), channels_(channels), inputs_(inputs.are_played ? inputs.channels : 0),
      mixer_(link_, rate, channels, inputs),
      live_(listens ? std::make_unique<LiveInput>(rate, live_parts) : nullptr),
      feeder_([this](const std::stop_token& stop) { feed(stop); }) {}

Player::~Player() {
    feeder_.request_stop();
    wake_.notify_one();
}

/// The callback goes on to the next song before the other threads know of it.
Programme Player::caught_up(Programme programme) const {
    if (programme.next && programme.next->song == link_.song) {
        programme.song = programme.next->song;
        programme.scene = std::exchange(programme.next, std::nullopt)->scene;
    }
    return programme;
}

bool Player::is_endless(const Programme& programme) const {
    return programme.scene->is_live() || programme.follows_transport ||
           (inputs_ > 0 && programme.scene->inputs() > 0);
}

void Player::set(const Programme& wanted) {
    const std::scoped_lock lock(mutex_);
    Programme programme = caught_up(wanted);
    if (programme.follows_transport)
        programme.loop.reset();
    if (is_endless(programme))
        programme.next.reset();
    follows_ = programme.follows_transport;
    if (programme_)
        programme_ = caught_up(*programme_);
    song_ = programme.song;
    if (programme_ == programme && controlled_song_ == programme.song)
        return;
    controlled_song_ = programme.song;
    const bool another = programme_ && programme.song != programme_->song;
    if (another || (programme_ && programme.scene->time_map() != programme_->scene->time_map())) {
        sought_ = another && link_.seeks == seeks_ ? Seconds() : position();
        ++seeks_;
    }
    needs_deck_ = needs_deck_ || another || !programme_ ||
                  !same_voices(*programme.scene, *programme_->scene) ||
                  programme.playback != programme_->playback || programme.loop != programme_->loop ||
                  programme.drill != programme_->drill || is_endless(programme) != is_endless(*programme_);
    programme_ = programme;
    link_.controls.offer(std::make_shared<const Controls>(Controls{
        programme.scene, programme.identified, programme.song, programme.loop ? std::nullopt : programme.next,
        programme.hall_gain, programme.follows_transport}));
    link_.controls.outstanding();
    wake_.notify_one();
}

void Player::seek(Seconds position, bool counts_in) {
    const std::scoped_lock lock(mutex_);
    sought_ = std::max(position, Seconds{0});
    ++seeks_;
    counted_seek_ = counts_in ? seeks_.load() : 0;
    needs_deck_ = true;
    wake_.notify_one();
}

Seconds Player::position() const noexcept {
    return link_.seeks == seeks_ ? link_.position : sought_;
}

bool Player::settled() {
    const std::scoped_lock lock(mutex_);
    return idle_ && !needs_deck_;
}

std::optional<std::string> Player::take_failure() {
    const std::scoped_lock lock(mutex_);
    return std::exchange(failure_, std::nullopt);
}

void Player::process(std::span<const float> input, std::span<float> output) noexcept {
    const FlushDenormals flush;
    const auto start = std::chrono::steady_clock::now(); // reads the processor's counter; no system call
    if (live_)
        live_->capture(input);
    mixer_.process(input, output);
    note_load(start, output.size() / channels_);
}

void Player::process_planar(const PlanarBlock& block) noexcept {
    const FlushDenormals flush;
    const auto start = std::chrono::steady_clock::now();
    std::array<float, 128> pairs{};
    for (std::size_t first = 0; live_ && block.inputs.size() >= 2 && first < block.frames;
         first += pairs.size() / 2) {
        const std::size_t count = std::min(pairs.size() / 2, block.frames - first);
        for (std::size_t i = 0; i < 2 * count; ++i)
            pairs[i] = block.inputs[i % 2][first + i / 2];
        live_->capture(std::span(pairs).first(2 * count));
    }
    mixer_.process(block);
    note_load(start, block.frames);
}

void Player::note_load(std::chrono::steady_clock::time_point start, std::size_t frames) noexcept {
    const float spent = std::chrono::duration<float>(std::chrono::steady_clock::now() - start).count();
    const float period = static_cast<float>(frames) / static_cast<float>(rate_);
    const float block_period = static_cast<float>(block_frames(rate_)) / static_cast<float>(rate_);
    link_.lapses += spent > std::max(period, block_period) ? 1 : 0;
    load_ = load_ * (1 - std::min(period, 1.0F)) + spent;
}

/// Call with the lock held.
void Player::follow_next_song() {
    if (!programme_ || !programme_->next || programme_->next->song != link_.song)
        return;
    programme_ = caught_up(*programme_);
    if (link_.seeks != seeks_) { // a seek in the song that has just ended
        ++seeks_;
        needs_deck_ = true;
    }
}

/// Call with the lock held.
void Player::follow_transport() {
    if (!programme_ || link_.seeks != seeks_)
        return;
    if (const Frames chased = link_.chased; chased != MixerLink::in_step) {
        sought_ = programme_->scene->time_map().time_of(chased, rate_);
        ++seeks_;
        needs_deck_ = true;
    }
}

void Player::feed(const std::stop_token& stop) {
    using namespace std::chrono_literals;
    const FlushDenormals flush;
    const CancellableReads reads([stop] { return stop.stop_requested(); });
    bool failed = false; // reading is not tried again until the programme changes
    while (!stop.stop_requested()) {
        std::unique_lock lock(mutex_);
        follow_next_song();
        follow_transport();
        const std::optional<Programme> programme = programme_;
        const bool wanted = needs_deck_ && programme;
        const std::uint64_t seeks = seeks_;
        const Seconds sought = sought_;
        needs_deck_ = needs_deck_ && !wanted;
        idle_ = idle_ && !wanted;
        lock.unlock();
        bool busy = false;
        try {
            if (wanted) {
                build_deck(*programme, seeks, sought);
                failed = false;
            }
            if (programme && !failed)
                build_successor(*programme, seeks);
            busy = !failed && fill_decks();
        } catch (const std::exception& error) {
            const std::scoped_lock report(mutex_);
            failure_ = error.what();
            failed = true;
        }
        const std::vector<Deck*> decks = lent_decks(programme ? programme->song : 0);
        const bool one_deck = decks.size() == 1;
        // What waits in the ring may have been read before its stems were ready.
        const bool outdated = one_deck && !failed && decks.front()->outdated();
        lock.lock();
        needs_deck_ = needs_deck_ || outdated;
        idle_ = !busy && one_deck;
        if (!busy && !(needs_deck_ && programme_))
            wake_.wait_for(lock, live_ ? 1ms : 20ms);
    }
}

/// Those of one song, or else all, the oldest first. They last until the next call.
std::vector<Deck*> Player::lent_decks(std::optional<Id> song) {
    std::vector<Deck*> decks;
    for (Handover<Deck>* handover : {&link_.successors, &link_.decks})
        for (const auto& loan : handover->outstanding())
            if (loan.object->song() == song.value_or(loan.object->song()))
                decks.push_back(loan.object.get());
    return decks;
}

/// If a deck has already taken up the last seek, the new one goes on from where that is.
void Player::build_deck(const Programme& programme, std::uint64_t seeks, Seconds sought) {
    const Scene& scene = *programme.scene;
    const bool counts_in = seeks > 0 && seeks == counted_seek_;
    Cue cue{seeks,
            0,
            {scene.time_map().frame_at(sought, rate_), counts_in ? count_in_frames(scene, rate_) : 0},
            programme.song};
    if (scene.is_live() && !live_)
        return; // a player that listens is about to replace this one
    if (!rig_ || rig_->playback != programme.playback)
        rig_ = std::make_shared<Rig>(programme.playback, rate_);
    const std::vector<Deck*> decks = lent_decks(programme.song);
    const auto same_timeline = std::ranges::find(decks, seeks, &Deck::seeks);
    const bool goes_on = same_timeline != decks.end();
    if (goes_on)
        cue = (*same_timeline)->next_cue();

    std::unique_ptr<Feed> source =
        scene.is_live() ? live_->feed(scene, goes_on ? std::optional(cue.place.position) : std::nullopt)
                        : feed_to_play(scene, rate_, cue.place, programme.loop, programme.drill, cue.phase);
    const auto deck = std::make_shared<Deck>(scene, rig_, std::move(source), cue, is_endless(programme));
    deck->fill();
    link_.decks.offer(deck);
}

/// In the last seconds of a song. Its blocks fall on the same grid as that song's.
void Player::build_successor(const Programme& programme, std::uint64_t seeks) {
    constexpr Seconds notice{3};
    if (!programme.next || programme.loop)
        return;
    const std::vector<Deck*> decks = lent_decks(programme.song);
    if (decks.empty() || decks.back()->seeks() != seeks)
        return;
    const Join join = decks.back()->join();
    const Frames left = join.frame - decks.back()->next_cue().place.position;
    if (left > frames_in(notice, rate_))
        return;
    const auto block = static_cast<Frames>(rig_->block);
    const Cue cue{seeks,
                  0,
                  {-((left % block + block) % block) - blocks_before_join * block},
                  programme.next->song,
                  join.phase};
    const Scene& scene = *programme.next->scene;
    const std::vector<Deck*> built = lent_decks(cue.song);
    if (!built.empty() && built.back()->cue() == cue && !built.back()->outdated() &&
        succeeding_.playback == programme.playback && same_voices(*succeeding_.scene, scene))
        return;
    succeeding_ = {programme.next->scene, programme.playback};
    const auto deck =
        std::make_shared<Deck>(scene, rig_, feed_to_play(scene, rate_, cue.place, {}, {}, cue.phase), cue);
    deck->fill();
    link_.successors.offer(deck);
}

bool Player::fill_decks() {
    bool busy = false;
    for (Deck* deck : lent_decks())
        busy = deck->fill() || busy;
    return busy;
}

} // namespace acousma
