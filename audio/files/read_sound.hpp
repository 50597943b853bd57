#pragma once

#include "audio/files/channel_layout.hpp"
#include "audio/files/file_contents.hpp"
#include "audio/files/open_sound.hpp"

#include <optional>

namespace acousma {

struct SoundChoice {
    std::optional<std::size_t> track{}; ///< counted from 1 among the sound tracks; else the file's default
    bool all_channels = false;          ///< instead of folding more than two down
};

struct ReadSound : OpenedSound {
    ChannelLayout layout{};           ///< of the file, whether or not it was folded down
    std::vector<SoundTrack> tracks{}; ///< if it has more than one
    std::size_t track = 1;            ///< which of those this is
    bool is_default_track = true;
    bool is_folded = false;
};

/// `open_sound`, with a choice and more to tell.
ReadSound read_sound(const std::filesystem::path& file, const SoundChoice& choice,
                     const Progress& progress = {});

} // namespace acousma
