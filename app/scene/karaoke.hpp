#pragma once

#include "app/scene/scene.hpp"

namespace acousma {

bool has_lead(const Scene& scene);

/// Whether the lead is muted, or will be as soon as there is one.
bool karaoke_is_on(const Scene& scene);
bool can_switch_karaoke(const Scene& scene);

/// The operation of the Karaoke button: it mutes the lead, or brings it back. If the scene has no lead yet,
/// it requests one.
void set_karaoke(Scene& scene, bool on);

void mute_lead(Scene& scene, bool mute);

} // namespace acousma
