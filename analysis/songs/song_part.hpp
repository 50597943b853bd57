#pragma once

#include "analysis/parts/part.hpp"

#include <array>
#include <string>

namespace acousma {

/// What any back end may find in a song. It begins with the parts of the built-in network.
enum class SongPart { lead, bass, percussion, rest, guitar, piano };

constexpr SongPart song_part(Part part) {
    return static_cast<SongPart>(part);
}

/// As scenes and the command line spell them, in that order.
inline constexpr std::array song_part_words{"lead", "bass", "percussion", "rest", "guitar", "piano"};

inline std::string word_for(SongPart part) {
    return song_part_words[static_cast<std::size_t>(part)];
}

} // namespace acousma
