#pragma once

// Lists of outputs to measure. They count from 1, and are in the order in which they are played.

#include "spatial/layout/layout.hpp"

namespace acousma {

/// From text such as "2,5-12". Throws `Error`.
std::vector<std::size_t> parse_outputs(std::string_view text);

/// The inverse.
std::string outputs_text(std::span<const std::size_t> outputs);

/// Those that a layout plays on. Subwoofers come last, because the first loudspeaker times the whole take.
std::vector<std::size_t> outputs_of(const Layout& layout);

} // namespace acousma
