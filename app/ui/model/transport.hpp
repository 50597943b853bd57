#pragma once

#include "app/engine/loudness_meter.hpp"
#include "app/engine/output.hpp"
#include "app/tasks/messages.hpp"

namespace acousma {

/// Play, stop and position, which carry on as devices and their players come and go; and the meters.
class Transport {
public:
    explicit Transport(Messages& messages) : messages_(&messages) {}

    bool hearing_original = false;
    bool recording = false; ///< while it plays, the performance is kept

    /// Call once a frame with what should sound. It reconnects when `request` changes.
    void update(const Programme& programme, Output::Request request);

    /// Looks for devices again and reopens the one that was asked for.
    void rescan() { request_.reset(); }

    const Output::State& output() const noexcept { return state_; }

    /// Whether `output` tells what came of opening this input.
    bool has_answer_for(const std::optional<std::string>& input) const {
        return request_ && request_->input == input && state_.condition != Output::Condition::connecting;
    }

    LiveInput* live() const noexcept { return state_.player ? state_.player->live() : nullptr; }

    bool playing() const noexcept { return playing_; }
    void play(bool playing);

    /// Whether JACK's transport does the playing and seeking.
    bool is_led() const noexcept { return state_.player && state_.player->transport_rolls().has_value(); }

    /// As `Player::round`.
    std::size_t round() const noexcept { return state_.player ? state_.player->round() : 0; }

    bool records() const noexcept { return recording && playing_; }

    /// As `Player::song`.
    Id song() const noexcept { return song_; }

    /// Whether playing has just stopped at the end of the scene.
    bool has_ended() const noexcept { return ended_; }

    // In scene time.
    Seconds position() const noexcept { return position_; }
    void seek(Seconds position);

    // Peaks that fall back slowly enough to be seen.
    float source_level(std::size_t index) const { return source_levels_.at(index); }
    float speaker_level(std::size_t index) const { return speaker_levels_.at(index); }
    bool limiting() const noexcept { return limiting_ > 0.01F; }

    /// Since the song began, or the playback changed, or it was reset.
    const Loudness& loudness() const noexcept { return loudness_; }
    void reset_loudness() { meter_.reset(); }

    /// Whether anything on screen is moving because of the sound.
    bool active() const;

private:
    void report_changes(const Output::State& before, const Output::Request& request);
    void read_meters(Player& player);
    void read_loudness(Player& player, const Playback& playback);

    Messages* messages_;
    Output output_;
    std::optional<Output::Request> request_;
    std::string lost_default_; // the device that "default" meant when it vanished
    Output::State state_;
    bool playing_ = false;
    bool starting_ = false; // it has been told to play since the last update
    bool ended_ = false;
    Id song_ = 0;
    Seconds position_;
    std::array<float, most_scene_sources> source_levels_{};
    std::array<float, most_speakers> speaker_levels_{};
    float limiting_ = 0;
    std::optional<LoudnessMeter> meter_;
    Playback metered_playback_;
    Loudness loudness_;
    std::chrono::steady_clock::time_point metered_;
};

} // namespace acousma
