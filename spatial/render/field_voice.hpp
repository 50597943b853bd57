#pragma once

#include "spatial/geometry/field_channels.hpp"
#include "spatial/geometry/quadrature.hpp"
#include "spatial/render/smoothing.hpp"
#include "spatial/render/voice.hpp"

namespace acousma {

/// An Ambisonic field, turned so that its front lies in the direction of its source, and then decoded for the
/// rig. Spread blurs it, and distance only sets its level.
/// Build on any thread; `play` is safe in the device callback.
class FieldVoice {
public:
    FieldVoice(const Rig& rig, std::vector<FieldChannel> channels);

    /// As `Voice::play`.
    void play(const Buffer& input, const VoiceControl& control, float fade, Bus& bus,
              RoomSend& room) noexcept;

    float level() const noexcept { return level_; }

private:
    void aim_at(const Aim& front, const Tilt& tilt) noexcept;
    void turn(const Buffer& input, SmoothedGain::Ramp gain, double share) noexcept;
    void decode(Bus& bus) noexcept;

    const Rig* rig_;
    std::vector<FieldChannel> channels_;
    std::size_t order_;
    std::vector<QuadraturePoint> grid_;
    std::vector<Harmonics> on_grid_; // each times its weight and 2n + 1, so that a sum over the grid finds it

    std::optional<std::pair<Aim, Tilt>> aimed_;
    Buffer wanted_rotation_; // [to][from]; only harmonics of one order mix
    Buffer rotation_;
    SmoothedGain gain_;
    Buffer turned_;

    Buffer speaker_gains_;                             // these are for loudspeakers,
    std::vector<std::array<OutputFilter, 2>> filters_; // and these two for headphones
    std::vector<History> pasts_;
    RoomFeed room_feed_;
    Buffer pressure_;
    float level_ = 0;
};

} // namespace acousma
