#pragma once

#include "audio/filters/biquad.hpp"
#include "spatial/render/bus.hpp"
#include "spatial/render/hall_preview.hpp"
#include "spatial/render/rig.hpp"

namespace acousma {

/// From a panner's outputs to the real ones: bass management, then each loudspeaker's equaliser, gain, delay
/// and channel. A preview places each round a virtual head, or in the room that was measured at the
/// listener's ears. Build on any thread; the rest is safe in the device callback.
class SpeakerStage {
public:
    /// The rig must have a layout.
    SpeakerStage(const Rig& rig, const Layout& layout);

    /// Before the first block. On a layout with subwoofers but no crossover, such as 5.1, it gives them a
    /// copy of the two lowest octaves. The other loudspeakers keep those, since a fold-down drops the LFE.
    void feed_lfe() noexcept;

    /// `panned` has the panner's outputs. It may go on with a channel for each loudspeaker of the layout,
    /// which goes to that one alone: to a subwoofer or a direct out with no crossover. `identified` is the
    /// index of a loudspeaker that should give bursts of noise.
    void process(const Buffer& panned, std::optional<std::size_t> identified, Buffer& out) noexcept;

    std::size_t latency() const noexcept { return preview_ ? preview_->panner().shape().lead : 0; }

    /// The peak of the last block at one loudspeaker of the layout.
    float level(std::size_t speaker) const noexcept { return channels_[speaker].level; }

private:
    struct Channel {
        Speaker speaker;
        float gain;
        std::size_t delay;
        History past;
        std::array<Biquad, 2> crossover;
        std::vector<Biquad> equaliser;
        std::optional<Emitter> emitter; // for a preview without a measured room
        float burst = 0;
        float level = 0;
    };

    void manage_bass(const Buffer& panned) noexcept;
    void filter(const Buffer& panned, std::size_t first, std::size_t count) noexcept;
    void add_burst(Channel& channel, bool wanted, std::span<float> signal) noexcept;
    void send(std::size_t speaker, std::span<const float> signal, Buffer& out) noexcept;

    std::vector<Channel> channels_;
    std::size_t mains_ = 0;
    float bass_gain_ = 0; // to each subwoofer; 0 if they are silent

    std::vector<float> bass_;
    Buffer signals_; // of as many loudspeakers as are filtered together
    Buffer noise_;   // for the others, and for subwoofers
    std::size_t noise_place_ = 0;
    std::optional<Bus> preview_;
    std::optional<HallPreview> hall_;
};

} // namespace acousma
