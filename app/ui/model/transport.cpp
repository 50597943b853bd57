#include "app/ui/model/transport.hpp"

#include "app/scene/practising.hpp"
#include "audio/core/samples.hpp"

#include <utility>

namespace acousma {

namespace {

/// A count-in leads to a bar line, or to the start of the loop.
Seconds counted_start(Seconds playhead, const Programme& programme) {
    const BeatGrid& grid = programme.scene->music().grid;
    Seconds start = playhead;
    for (const std::size_t downbeat : grid.downbeats)
        if (grid.beats[downbeat] < playhead + Seconds{0.05} && playhead < grid.beats.back())
            start = grid.beats[downbeat];
    return programme.loop && programme.loop->contains(playhead) ? std::max(start, programme.loop->start)
                                                                : start;
}

} // namespace

void Transport::report_changes(const Output::State& before, const Output::Request& request) {
    using Condition = Output::Condition;
    if (state_.condition == Condition::lost && before.condition != Condition::lost) {
        playing_ = false;
        lost_default_ = state_.device;
        messages_->fail("Playback has stopped: " + state_.problem + ". When it is back, press Rescan.");
    }
    if (state_.condition == Condition::unavailable && before.condition != Condition::unavailable &&
        request.input)
        messages_->fail((request.for_take     ? "Recording cannot start: "
                         : request.inputs > 0 ? "The inputs cannot be opened: "
                                              : "The live input cannot start: ") +
                        state_.problem + ".");
    if (state_.grown && !before.grown)
        messages_->note("After dropouts, the latency has been raised");
}

void Transport::update(const Programme& programme, Output::Request request) {
    using Condition = Output::Condition;
    ended_ = false;
    if (!request.device.empty())
        lost_default_.clear();
    if (request != request_) {
        request_ = request;
        state_.condition = Condition::connecting;
        if (request.device.empty())
            request.device = lost_default_;
        output_.connect(request);
    }
    const Output::State before = std::exchange(state_, output_.state());
    report_changes(before, request);
    if (!state_.player || state_.condition == Condition::connecting)
        return;

    Player& player = *state_.player;
    player.set(programme);
    if (state_.player != before.player || programme.song != song_)
        player.seek(position_);
    if (std::exchange(starting_, false) && has_role(*programme.scene, Role::count_in))
        player.seek(counted_start(position_, programme), true);
    if (const auto failure = player.take_failure()) {
        playing_ = false;
        messages_->fail(*failure);
    }
    if (const Id old = std::exchange(song_, player.song()); old != song_ || state_.player != before.player)
        reset_loudness();
    position_ = player.position();
    if (playing_ && player.finished()) {
        ended_ = true;
        playing_ = false;
        seek({});
    }
    playing_ = player.transport_rolls().value_or(playing_) && state_.condition != Condition::lost;
    player.play(playing_);
    read_meters(player);
    read_loudness(player, programme.playback);
}

void Transport::play(bool playing) {
    starting_ = playing && (starting_ || !playing_);
    playing_ = playing && state_.condition != Output::Condition::lost;
    if (playing_ && live() != nullptr) // what came in during the pause is past
        seek({});
}

void Transport::seek(Seconds position) {
    position_ = position;
    if (state_.player)
        state_.player->seek(position);
}

bool Transport::active() const {
    return playing_ || peak(speaker_levels_) > 1e-3F || peak(source_levels_) > 1e-3F;
}

void Transport::read_meters(Player& player) {
    constexpr float fall_seconds = 0.15F;
    const auto now = std::chrono::steady_clock::now();
    const float kept =
        std::exp(-std::chrono::duration<float>(now - std::exchange(metered_, now)).count() / fall_seconds);
    for (std::size_t i = 0; i < source_levels_.size(); ++i)
        source_levels_[i] = std::max(source_levels_[i] * kept, player.take_source_level(i));
    for (std::size_t i = 0; i < speaker_levels_.size(); ++i)
        speaker_levels_[i] = std::max(speaker_levels_[i] * kept, player.take_speaker_level(i));
    limiting_ = std::max(limiting_ * kept, player.take_limiting());
}

void Transport::read_loudness(Player& player, const Playback& playback) {
    if (!meter_ || playback != metered_playback_) {
        meter_.emplace(playback, player.rate());
        metered_playback_ = playback;
        loudness_ = {};
    }
    Ring<Buffer>& played = player.played();
    const std::size_t blocks = played.size();
    for (std::size_t b = 0; b < blocks; ++b, played.pop())
        meter_->add(*played.front(), 0, played.front()->frames());
    if (blocks > 0)
        loudness_ = meter_->loudness();
}

} // namespace acousma
