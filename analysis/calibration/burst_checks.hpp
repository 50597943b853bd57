#pragma once

// Tests of the chain from the output to the recording. Calibration takes it to be linear and steady.

#include "analysis/calibration/impulse_response.hpp"
#include "analysis/calibration/probe_schedule.hpp"

#include <optional>

namespace acousma {

/// Where to look in a loudspeaker's response.
struct DirectSound {
    Seconds time;
    bool subwoofer = false;
};

/// How one response of a loudspeaker differs from another that should be the same.
struct BurstComparison {
    bool too_noisy = false;  ///< nothing could be compared
    bool start_lost = false; ///< the beginning of a sweep is missing, and was left out of the comparison
    std::optional<Decibels> excess{}; ///< how much too loud it is, if that is more than noise explains
    std::optional<Seconds> slip{};    ///< how much later it is, if that is more than a head's sway explains
};

/// Compares `other`, which was played `played` louder, with `reference`, in octaves.
BurstComparison compare_bursts(const ImpulseResponse& reference, const ImpulseResponse& other,
                               Decibels played, const DirectSound& direct);

/// The frequency below which a response has nothing, if it begins as abruptly as one to a sweep whose start
/// was not played. The roll-off of a small loudspeaker is not that steep.
std::optional<double> silent_below_hz(const ImpulseResponse& response, Seconds arrival);

/// How much a response must begin before the burst is due, for `harmonic_distortion`.
inline constexpr Seconds harmonics_lead{0.5};

/// The amplitude of the second and third harmonics together, over the fundamental's. A sweep puts their
/// responses before its own (Farina, 2000). It is 0 if they are lost in the noise.
double harmonic_distortion(const ImpulseResponse& response, const Probe& probe, const DirectSound& direct);

/// The most that the treble of the background noise sinks while a sweep is in the middle frequencies, as it
/// does when a recorder turns its gain down. `start` is the probe's time zero in the recording.
Decibels noise_ducking(const Buffer& recording, int rate, const ProbeSchedule& schedule, Seconds start);

} // namespace acousma
