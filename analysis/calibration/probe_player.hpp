#pragma once

#include "analysis/calibration/probe_schedule.hpp"
#include "spatial/render/speaker_stage.hpp"

namespace acousma {

/// A probe as the outputs get it, block after block. Build on any thread; `next` is safe in the device
/// callback.
class ProbePlayer {
public:
    /// Each loudspeaker's feed goes straight to one of `outputs`, which count from 1.
    ProbePlayer(const ProbeSchedule& schedule, std::vector<std::size_t> outputs, Decibels peak);

    /// Each of a layout's mains in turn, through what playback puts after the panner: bass management,
    /// equalisers, gains, polarities and delays. Mutes and solos are ignored. The probe is turned down by as
    /// much as any of those boosts. Throws `Error` if the layout cannot be played.
    ProbePlayer(const ProbeSchedule& schedule, Layout through, Decibels peak);

    /// The output of each of the probe's loudspeakers.
    const std::vector<std::size_t>& outputs() const noexcept { return outputs_; }

    /// The outputs that sound: those, and any subwoofers.
    const std::vector<std::size_t>& sounding() const noexcept { return sounding_; }

    const ProbeSchedule& schedule() const noexcept { return schedule_; }
    Frames frames() const noexcept { return frames_; }

    /// A channel for each output up to the highest. After the end it is silent.
    const Buffer& next() noexcept;

    /// All at once, in place of `next`.
    Buffer whole();

private:
    ProbeSchedule schedule_;
    std::vector<std::size_t> outputs_;
    std::vector<std::size_t> sounding_;
    ProbeFeeds feeds_;
    Frames frames_;
    Frames position_ = 0;
    std::optional<SpeakerStage> stage_;
    Buffer uncorrected_;
    Buffer block_;
};

/// The outputs of a layout's mains, in its order.
std::vector<std::size_t> outputs_of_mains(const Layout& layout);

} // namespace acousma
