#pragma once

#include "spatial/render/smoothing.hpp"
#include "spatial/render/speaker_feeds.hpp"

namespace acousma {

/// A mono or stereo source that is not panned, but feeds groups of loudspeakers, each on a fader.
///
/// In a group, the left channel goes to the loudspeakers on the left, the right to those on the right, and
/// both to any in the middle. Each channel keeps its power in each group. Build on any thread; `play` is safe
/// in the device callback.
class DiffusedVoice {
public:
    /// Each group lists loudspeakers by their index in `layout`, which is the rig's.
    DiffusedVoice(const Rig& rig, const Layout& layout, std::size_t channels,
                  std::span<const std::vector<std::size_t>> groups);

    /// `faders` has a gain for each group. `fade` is as in `Voice::play`.
    void play(const Buffer& input, float gain, std::span<const float> faders, float fade,
              SpeakerFeeds& feeds) noexcept;

    float level() const noexcept { return level_; }

private:
    struct Wire {
        std::size_t channel;
        std::size_t speaker;
        float gain;
    };
    struct Group {
        std::vector<Wire> wires;
        SmoothedGain fader;
    };

    std::vector<Group> groups_;
    float level_ = 0;
};

} // namespace acousma
