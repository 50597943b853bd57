#pragma once

#include "audio/core/buffer.hpp"
#include "audio/filters/history.hpp"
#include "spatial/render/rig.hpp"

namespace acousma {

/// Sound that goes to single loudspeakers of a layout, past the panner and in step with it. Build on any
/// thread; the rest is safe in the device callback.
class SpeakerFeeds {
public:
    /// It has no feeds unless it is `wanted`, and the rig has a layout.
    SpeakerFeeds(const Rig& rig, bool wanted);

    /// To add this block's sound to. The index is among all loudspeakers of the layout.
    std::span<float> operator[](std::size_t speaker) noexcept { return feeds_[speaker]; }

    /// `panned` followed by the feeds, as `SpeakerStage::process` takes them. It starts the next block.
    const Buffer& after(const Buffer& panned) noexcept;

private:
    std::size_t lead_;
    Buffer feeds_;
    std::vector<History> pasts_; // none without a lead
    Buffer joined_;
};

} // namespace acousma
