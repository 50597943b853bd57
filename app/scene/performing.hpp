#pragma once

// Changes to many sources at once: arrangements, snapshots and the cue list.

#include "app/scene/scene.hpp"

namespace acousma {

enum class Arrangement { as_recorded, wide, all_round };

/// Keeps the sources' order from left to right. A lead in the centre stays there.
void arrange(Scene& scene, Arrangement arrangement);

/// Of every source's position and faders, as they are at `playhead`. One that is new goes to the end of the
/// cue list.
void store_snapshot(Scene& scene, std::size_t number, Seconds playhead);

/// Null if there is none.
const Snapshot* find_snapshot(const Scene& scene, std::size_t number);

/// The lowest that no snapshot has.
std::size_t free_snapshot_number(const Scene& scene);

/// Sets the name and the glide of the one with that number.
void describe_snapshot(Scene& scene, const Snapshot& snapshot);
void remove_snapshot(Scene& scene, std::size_t number);

/// Swaps the entry of the cue list at `index` with the one before it.
void bring_cue_forward(Scene& scene, std::size_t index);

/// The cue after that snapshot, or the first if there is no such snapshot. Null after the last.
const Snapshot* cue_after(const Scene& scene, std::size_t number);

void set_glide(Scene& scene, Seconds glide);

/// The way from where the sources are to a snapshot. Those that it has leave their paths.
class Glide {
public:
    Glide(const Scene& scene, std::size_t number, Seconds playhead);

    Seconds length() const noexcept { return length_; }

    /// `share` runs from 0 to 1. Each source goes the short way round.
    void apply(Scene& scene, double share, Seconds playhead) const;

private:
    std::size_t number_;
    Seconds length_;
    std::map<SourceId, Pose> from_;
};

} // namespace acousma
