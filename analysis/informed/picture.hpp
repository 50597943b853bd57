#pragma once

// A picture hidden under the masking threshold of a sound (Marchand 2008, 8.2.1). Each frame carries a row of
// eight pixels, one in each Bark band from 4 to 16 kHz. A pixel is the amplitude of a noise, relative to its
// band's threshold. The picture survives 16-bit files and changes of level, but not lossy coding or a cut at
// the start.

#include "audio/core/buffer.hpp"

#include <cstdint>
#include <optional>

namespace acousma {

struct GreyPicture {
    std::size_t width = 0;
    std::size_t height = 0;
    std::vector<std::uint8_t> pixels; ///< by rows from the top; 0 is black
};

/// Returns the picture as it was hidden: smaller, if the sound is too short for it.
/// Throws `Error` if there is no room for any, or the rate is under 32 kHz.
GreyPicture hide_picture(const GreyPicture& picture, Buffer& sound, int rate);

std::optional<GreyPicture> find_picture(const Buffer& sound, int rate);

} // namespace acousma
