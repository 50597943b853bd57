#pragma once

#include <cstdint>

namespace acousma {

/// What a channel of a surround file is for. The values are WAVE's channel-mask bits, and a file's
/// channels must be in their order.
enum class SpeakerRole : std::uint32_t {
    unnamed = 0,
    left = 0x1,
    right = 0x2,
    centre = 0x4,
    low_frequency = 0x8,
    back_left = 0x10,
    back_right = 0x20,
    back_centre = 0x100,
    side_left = 0x200,
    side_right = 0x400,
    top_front_left = 0x1000,
    top_front_right = 0x4000,
    top_back_left = 0x8000,
    top_back_right = 0x20000,
};

} // namespace acousma
