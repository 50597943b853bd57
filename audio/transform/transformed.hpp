#pragma once

#include "audio/core/clip.hpp"
#include "audio/transform/stages.hpp"
#include "audio/transform/transform.hpp"

#include <complex>

namespace acousma {

/// A sound's vibrato, as how many seconds it has run ahead of a steady pitch at a given time. That is
/// the real part; the angle turns once for each cycle.
using Vibrato = std::function<std::complex<double>(Seconds)>;

/// A clip at any rate, transformed and stretched, from frame `start` of the result. With a default
/// `Transform` and no stretch it is what a `ResampledReader` gives, bit for bit.
///
/// The vibrato is taken out before stretching and put back after, at its own rate (Marchand 2008, 5.2).
Flow transformed(const SharedClip& clip, int rate, Frames start, const Transform& transform, double stretch,
                 const Vibrato& vibrato);

} // namespace acousma
