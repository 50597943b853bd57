#pragma once

#include "analysis/parts/part.hpp"
#include "analysis/separation/separator.hpp"
#include "analysis/songs/song_model.hpp"
#include "spatial/geometry/stereo.hpp"

namespace acousma {

/// Parts to keep apart, in order. The last also takes those that are not listed.
using PartList = std::vector<Part>;

/// Separates by direction, and then splits each direction whose list has several parts. `cues` are
/// those of each direction, if it has any.
std::shared_ptr<const Separator> directions_then_parts(std::shared_ptr<const Separator> directions,
                                                       std::vector<PartList> parts, int rate,
                                                       SongModel model = shipped_song_model(),
                                                       std::vector<ChannelCues> cues = {});

/// Takes `parts` out of the whole recording, and separates what remains by direction. On a produced
/// record this does better, because a voice's reverberation and a drum kit spread over every direction.
std::shared_ptr<const Separator> parts_then_directions(PartList parts,
                                                       std::shared_ptr<const Separator> directions, int rate,
                                                       SongModel model = shipped_song_model(),
                                                       ChannelCues fault = {});

} // namespace acousma
