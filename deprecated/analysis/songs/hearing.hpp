#pragma once

// The old path and the old names of a released header.

#include "analysis/songs/part_statistics.hpp"

namespace acousma {

using Attention = Coverage;
using Hearing = PartStatistics;

inline PartStatistics hear(const Clip& recording, const Localisation& found, const SongNetwork& network,
                           Coverage coverage, const Progress& progress = {}) {
    return measure_parts(recording, found, network, coverage, progress);
}

} // namespace acousma
