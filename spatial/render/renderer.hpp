#pragma once

// Sources in, loudspeakers or ears out, in blocks of `Rig::block` frames. The device and the exported
// file both come from here:
//
//     for each voice: voices.play(voice, input, control, 1);
//     output.process(voices.finish(), out);
//
// Build on any thread; the rig must outlive them. Everything else is safe in the device callback: it
// never allocates, locks or waits, and ramps every change of a control.

#include "audio/filters/limiter.hpp"
#include "spatial/render/room_renderer.hpp"
#include "spatial/render/speaker_stage.hpp"
#include "spatial/render/voice.hpp"

namespace acousma {

/// Voices and their room, panned onto one bus. Groups are independent, so several can run on as many cores
/// and be added.
class VoiceGroup {
public:
    VoiceGroup(const Rig& rig, std::span<const VoiceSetup> voices);

    /// One more, after those.
    void add(Voice voice) { voices_.push_back(std::move(voice)); }

    /// For a device: when very many voices move through filters, lets them follow a few blocks late rather
    /// than drop out.
    void keep_in_time() noexcept { bus_.keep_in_time(); }

    /// Call before a block's voices are played. Until then the room is off.
    void set_room(const VirtualRoom& room, Degrees yaw, const Tilt& tilt) noexcept {
        room_.set(room, yaw, tilt);
    }

    /// Before the first block: lets the room of a group that this one replaces ring on.
    void take_over_room(const VoiceGroup& other) noexcept { room_.take_over(other.room_); }

    void set_width(std::size_t voice, Degrees width) noexcept { voices_[voice].set_width(width); }

    void play(std::size_t voice, const Buffer& input, const VoiceControl& control, float fade) noexcept {
        voices_[voice].play(input, control, fade, bus_, &room_.send());
    }

    /// For voices that the caller keeps, and plays before `finish`.
    Bus& bus() noexcept { return bus_; }
    RoomSend& room_send() noexcept { return room_.send(); }

    /// The block at the panner's outputs.
    const Buffer& finish() noexcept;

    /// The peak of a voice's last block.
    float level(std::size_t voice) const noexcept { return voices_[voice].level(); }

private:
    std::vector<Voice> voices_;
    RoomRenderer room_;
    Bus bus_;
    Buffer panned_;
};

/// From the panner's outputs to the playback's channels, through the safety limiter.
class OutputChain {
public:
    explicit OutputChain(const Rig& rig);

    /// Before the first block: as `SpeakerStage::feed_lfe`.
    void feed_lfe() noexcept {
        if (stage_)
            stage_->feed_lfe();
    }

    /// How many frames `process` lags the input of the voices.
    std::size_t latency() const noexcept { return latency_; }

    /// `panned` and `identified` are as in `SpeakerStage::process`.
    void process(const Buffer& panned, Buffer& out, std::optional<std::size_t> identified = {}) noexcept;

    /// The last block's peak at each loudspeaker of the layout, or on headphones at each ear.
    std::span<const float> levels() const noexcept { return levels_; }
    float limiter_gain() const noexcept { return limiter_.gain(); }

private:
    std::optional<SpeakerStage> stage_;
    Limiter limiter_;
    std::size_t latency_;
    std::vector<float> levels_;
};

} // namespace acousma
