#pragma once

#include "spatial/panning/panners.hpp"

namespace acousma {

/// An index into `panner_kinds`. A panner that is added there is found by its name, and needs no entry here.
enum class PanningLaw { vbap, transaural, allrad, dbap };

/// A way to place sources among loudspeakers. Flags, menus, help and settings all come from these.
struct PannerKind {
    const char* name;  ///< for the command line and for files
    const char* label; ///< for the window
    const char* help;
    bool needs_head;
    std::unique_ptr<Panner> (*make)(std::span<const Speaker> speakers, const Hrtf* hrtf, int rate);
};

std::span<const PannerKind> panner_kinds();

inline const PannerKind& kind_of(PanningLaw law) {
    return panner_kinds()[static_cast<std::size_t>(law)];
}

} // namespace acousma
