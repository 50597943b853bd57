#pragma once

#include "audio/transform/stages.hpp"

namespace acousma {

/// Applies `stage` to several stereo pairs in one flow, and then one slowly changing gain that keeps the
/// level of their sum.
///
/// Stems share some of their sound, which adds in phase. A phase vocoder keeps each stem's level, but
/// lets part of what they share drift apart, so their sum would come out about half a decibel weaker.
/// `stretch` is how much longer the stage makes the sound.
Flow keeping_level_of_sum(Flow input, FlowFormat format, double stretch,
                          const std::function<Flow(Flow)>& stage);

} // namespace acousma
