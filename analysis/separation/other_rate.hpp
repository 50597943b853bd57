#pragma once

#include "analysis/separation/separator.hpp"

namespace acousma {

/// `stems`, and after them what they leave of `sound`.
Stems with_remainder(Stems stems, Buffer sound);

/// A separator that works at `own_rate`, for a recording at `rate`. Its last stem is what the others leave,
/// so that keeps whatever lies above the separator's own band.
std::shared_ptr<const Separator> at_other_rate(std::shared_ptr<const Separator> separator, int own_rate,
                                               int rate);

} // namespace acousma
