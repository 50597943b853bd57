#pragma once

#include "app/engine/mixer.hpp"
#include "app/engine/wiring.hpp"
#include "audio/core/progress.hpp"

namespace acousma {

/// In the order of `Wiring::inputs`. The device callback notes them, and any one thread takes them.
using InputPeaks = std::array<PeakHold, 3>;

/// Listens to the inputs, and plays nothing. It ends only by throwing: `Cancelled` when `progress` says so,
/// or `Error`.
[[noreturn]] void meter_inputs(Wiring wiring, const std::shared_ptr<InputPeaks>& peaks,
                               const Progress& progress);

} // namespace acousma
