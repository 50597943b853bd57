#pragma once

// Operations on regions. A source whose last region is taken goes with it.

#include "app/scene/scene.hpp"

namespace acousma {

struct RegionRef {
    SourceId source = 0;
    RegionId region = 0;

    friend bool operator==(const RegionRef&, const RegionRef&) = default;
};

using RegionRefs = std::span<const RegionRef>;

/// Null if it is no longer there.
const Region* find_region(const Scene& scene, RegionRef ref);

/// None goes before time 0. If all the regions of a source move, its gain curve and its path go with them.
void move_regions(Scene& scene, RegionRefs refs, Seconds change);

// These move an edge, and leave the sound where it is. An edge that cuts into the sound gets a short fade, so
// that it does not click. Only a looped region grows past the end of its asset.
void trim_start(Scene& scene, RegionRef ref, Seconds to);
void trim_end(Scene& scene, RegionRef ref, Seconds to);

// The two fades never overlap.
void set_fade_in(Scene& scene, RegionRef ref, Seconds length);
void set_fade_out(Scene& scene, RegionRef ref, Seconds length);

/// Looping makes a region play what it has twice; its end can then be dragged for any number of passes.
void set_looped(Scene& scene, RegionRef ref, bool looped);

/// Cuts those that `time` falls in. The two halves sound as the whole did.
void split_regions(Scene& scene, RegionRefs refs, Seconds time);

void remove_regions(Scene& scene, RegionRefs refs);

/// Sources with only the regions that were copied from them.
using Clipboard = std::vector<Source>;
Clipboard copy_regions(const Scene& scene, RegionRefs refs);

/// The earliest region lands at `time`. Regions from one source go to `target`, unless that is an entity of
/// another stem. Otherwise each goes to its own source, which is brought back if it has gone. `pasted` is set
/// to the new regions.
void paste_regions(Scene& scene, const Clipboard& clipboard, Seconds time, SourceId target,
                   std::vector<RegionRef>& pasted);

/// Pastes copies directly after them.
void duplicate_regions(Scene& scene, RegionRefs refs, std::vector<RegionRef>& pasted);

} // namespace acousma
