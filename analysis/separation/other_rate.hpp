#pragma once

#include "analysis/separation/separator.hpp"

namespace acousma {

/// `stems`, followed by one more: `sound` less their sum.
Stems with_remainder(Stems stems, Buffer sound);

/// Wraps a separator that works at `own_rate`, for a recording at `rate`. The last stem is the recording less
/// the others, so it keeps any frequencies above the separator's band.
std::shared_ptr<const Separator> at_other_rate(std::shared_ptr<const Separator> separator, int own_rate,
                                               int rate);

} // namespace acousma
