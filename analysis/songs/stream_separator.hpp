#pragma once

#include "analysis/separation/separator.hpp"
#include "analysis/songs/song_model.hpp"

namespace acousma {

/// How far ahead of its output `stream_separator` needs its input.
inline constexpr Seconds stream_lookahead{0.5};

/// The `stream` method: the built-in network on the last three seconds, four times a second. Its stems
/// are in the order of `Part`, and its blocks are the same for any length of recording.
std::shared_ptr<const Separator> stream_separator(SongModel model, int rate);

} // namespace acousma
