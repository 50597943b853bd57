#pragma once

// The old names of a released header, which includes this at its end.

#include "analysis/informed/informed_separator.hpp"

namespace acousma {

using Mark = Watermark;

inline Watermark read_mark(const Clip& recording, const Progress& progress = {}) {
    return read_watermark(recording, progress);
}

} // namespace acousma
