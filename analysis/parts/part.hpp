#pragma once

#include <cstddef>

namespace acousma {

/// What a direction's sound can be split into.
enum class Part { lead, bass, percussion, rest };
inline constexpr std::size_t part_count = 4;

} // namespace acousma
