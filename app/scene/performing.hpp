#pragma once

// Changes to many sources at once: arrangements, snapshots, and the knobs of a MIDI controller.

#include "app/scene/scene.hpp"

namespace acousma {

enum class Arrangement { as_recorded, wide, all_round };

/// Keeps the sources' order from left to right. A lead in the centre stays there.
void arrange(Scene& scene, Arrangement arrangement);

void store_snapshot(Scene& scene, std::size_t key);
bool has_snapshot(const Scene& scene, std::size_t key);
void set_glide(Scene& scene, Seconds glide);

/// The way from where the sources are to a snapshot. Those that it has leave their paths.
class Glide {
public:
    Glide(const Scene& scene, std::size_t key, Seconds playhead);

    /// `share` runs from 0 to 1. Each source goes the short way round.
    void apply(Scene& scene, double share) const;

private:
    std::size_t key_;
    std::map<SourceId, Pose> from_;
};

/// What a knob can set: "azimuth", "elevation", "distance", or a control's key.
struct KnobTarget {
    SourceId source;
    std::string key;
};

void unbind_knob(Scene& scene, const KnobTarget& target);

/// Takes one MIDI message, and tells whether it changed the scene. If `learning` is set, a controller is
/// bound to that alone, and it is cleared.
bool take_midi(Scene& scene, std::span<const unsigned char> message, std::optional<KnobTarget>& learning);

} // namespace acousma
