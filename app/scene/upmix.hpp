#pragma once

// A stereo record spread over any layout: the singer in the centre, the bass and the drums in front, the rest
// wide and in the surrounds, the room behind and above, and the lowest octaves in the LFE.

#include "app/scene/scene.hpp"

namespace acousma {

/// Switches `Scene::upmix`, and moves the sources. Switching it off puts back what is still as it was set.
void place_for_upmix(Scene& scene, bool on);

/// The operation of the Upmix button: that, and the ambience.
void set_upmix(Scene& scene, bool on);

/// Whether an upmix lets the source reach behind the listener.
bool surrounds_in_upmix(const Source& source);

} // namespace acousma
