#pragma once

#include "app/engine/loudness_meter.hpp"
#include "audio/core/progress.hpp"
#include "audio/filters/true_peak.hpp"

namespace acousma {

/// What EBU R 128 allows, in dBTP.
inline constexpr Decibels highest_true_peak{-1};

Loudness loudness_of(const Clip& sound, const Playback& playback, const Progress& progress = {});

/// Brings a sound to a loudness: by gain alone if its peaks allow that, and otherwise with a limiter too.
class Normaliser {
public:
    /// Throws `Error` if the sound is too faint or too short to have a loudness.
    Normaliser(SharedClip sound, Playback playback, const Progress& progress = {});

    /// Throws `Error`, with the most that can be had, if the limiter cannot get there.
    TruePeakLimiter::Limited at(Decibels lufs, Decibels ceiling, const Progress& progress = {}) const;

private:
    Playback playback_;
    Decibels own_;
    TruePeakLimiter limiter_;
};

} // namespace acousma
