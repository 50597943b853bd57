#pragma once

#include "analysis/separation/bands.hpp"
#include "analysis/separation/separator.hpp"

namespace acousma {

/// Splits a stereo spectrum one frame after another, knowing nothing of frames to come.
class FrameFilter {
public:
    FrameFilter() = default;
    FrameFilter(const FrameFilter&) = delete;
    FrameFilter& operator=(const FrameFilter&) = delete;
    virtual ~FrameFilter() = default;

    /// Fills one image for each source from the next frame of one band.
    virtual void split(std::size_t band, const StereoBand& mix, std::span<StereoBand> images) = 0;
};

/// Runs `filter` over every frame of `excerpt`. The last stem is the excerpt less the others, which saves a
/// transform.
Stems filter_frames(const Buffer& excerpt, std::size_t window, std::size_t sources, FrameFilter& filter);

} // namespace acousma
