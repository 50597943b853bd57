#pragma once

#include "analysis/separation/separator.hpp"

namespace acousma {

/// Splits two pitched instruments that play different notes, even in mono, by grouping partials (Marchand
/// 2008, 8.1). The higher voice is the first entity.
std::shared_ptr<const Separator> voice_separator(int rate);

} // namespace acousma
