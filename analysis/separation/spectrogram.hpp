#pragma once

#include "analysis/separation/band_transform.hpp"

#include <functional>

namespace acousma {

/// Calls `use` with the bands of every frame of `stereo`, in order.
void for_each_frame(const Buffer& stereo, std::size_t window, float level,
                    const std::function<void(std::size_t frame, std::span<const StereoBand>)>& use);

/// Every frame of `stereo`, as [band][frame].
Table<StereoBand> spectrogram_of(const Buffer& stereo, std::size_t window, float level);

} // namespace acousma
