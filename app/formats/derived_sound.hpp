#pragma once

#include "app/scene/tags.hpp"
#include "audio/core/clip.hpp"
#include "audio/files/channel_layout.hpp"

#include <filesystem>

namespace acousma {

/// Writes a sound that was made from another file, with that file's tags and the meaning of its channels.
/// Loudspeaker feeds are put in WAVE's order. Returns the gain of `write_within_full_scale`. Throws `Error`.
Decibels write_derived_sound(const std::filesystem::path& file, SharedClip sound, const Tags& tags,
                             const ChannelLayout& layout = {});

} // namespace acousma
