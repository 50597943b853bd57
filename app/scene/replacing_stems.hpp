#pragma once

// Putting new stems in the place of old ones, with nothing lost that the user has set. None of these makes an
// id, so scenes that were equal stay equal, as the steps of the undo history must.

#include "app/scene/scene.hpp"

namespace acousma {

/// The asset and origin of `fresh`, with the regions of `old` and everything that the user has changed about
/// it.
Source with_settings_of(const Source& old, const Source& fresh);

/// One of the sources that `whole` is split into, set as that is. It has the id of `whole` or else its own.
Source split_from(const Source& whole, const Source& piece, bool keeps_id);

/// Puts `successors` in the place of whichever source plays the asset of `old`. The last of them keeps that
/// source's id. Where the asset has been merged or pasted into another source, or the scene is full, their
/// sum takes its place.
void replace_stem(Scene& scene, const Source& old, std::span<const Source> successors);

/// Puts `pieces` in the place of the source `whole`, and sets them as that is.
void split_source(Scene& scene, const Source& whole, std::span<const Source> pieces);

/// Puts `entities` in the place of the scene's own, but for a song's parts. One found near an old one takes
/// over the name, place and settings that the user gave that.
void replace_entities(Scene& scene, std::vector<Source> entities);

} // namespace acousma
