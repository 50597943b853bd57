#pragma once

#include "spatial/render/rig.hpp"

#include <array>
#include <complex>
#include <functional>

namespace acousma::test {

/// What a listener's left and right ear get from a direction at a frequency.
using Listener = std::function<std::array<std::complex<double>, 2>(Degrees azimuth, double hz)>;

/// By the impulse responses as measured. The azimuths asked for must be among the measured ones.
Listener measured_listener(const Hrtf& hrtf);

/// By equations 7.12 and 7.13 of Marchand (2008).
Listener parametric_listener();

/// The largest errors in the interaural cues.
struct CueErrors {
    double level_db = 0;
    double time_us = 0;
};

/// Renders an impulse from `azimuth`, brings it to the listener's ears, and compares the cues there
/// with a real source's, at every sixth of an octave from 200 Hz to `highest_hz`.
CueErrors cue_errors(const Playback& playback, const Listener& listener, Degrees azimuth,
                     double highest_hz = 8000);

} // namespace acousma::test
