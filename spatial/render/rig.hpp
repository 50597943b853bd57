#pragma once

#include "spatial/geometry/harmonics.hpp"
#include "spatial/panning/panner_kinds.hpp"
#include "spatial/render/air.hpp"

namespace acousma {

/// What the listener listens on.
struct Playback {
    std::optional<Layout> layout{}; ///< nothing for headphones
    PanningLaw law = PanningLaw::vbap;
    bool preview = false;               ///< hear the layout on headphones
    std::shared_ptr<const Hrtf> hrtf{}; ///< null for the parametric head
    std::size_t ambisonic_order = 0;    ///< from 1, for AmbiX in place of a layout or headphones

    friend bool operator==(const Playback&, const Playback&) = default;

    bool on_headphones() const { return layout ? preview : ambisonic_order == 0; }
    bool needs_head() const { return on_headphones() || (layout && kind_of(law).needs_head); }
    std::size_t channels() const {
        if (on_headphones())
            return 2;
        return layout ? layout->channels() : ambisonic_channels(ambisonic_order);
    }
    std::vector<SpeakerRole> channel_roles() const {
        if (on_headphones())
            return {SpeakerRole::left, SpeakerRole::right};
        return layout ? layout->channel_roles() : std::vector<SpeakerRole>();
    }
};

/// Everything that follows from a `Playback` and a rate. It is slow to build and never changes, so
/// renderers share one.
struct Rig {
    /// Throws `Error` if the layout cannot be played.
    Rig(Playback wanted, int sample_rate);

    /// The time in the piece that is being panned when the input has reached `position`.
    Seconds panning_time(Frames position) const noexcept {
        return duration_of(position - static_cast<Frames>(panner->shape().lead), rate);
    }

    Playback playback;
    int rate;
    std::size_t block;
    std::unique_ptr<const Panner> panner;
    std::unique_ptr<const Panner> preview; ///< from loudspeakers to ears, or null
    AirFilters air;

    /// The panner's left and right outputs, if it has only those: there a recording can play as it is.
    std::optional<std::array<std::size_t, 2>> stereo_pair;

    /// The gain of a diffuse field of unit power at each of the panner's outputs, which get uncorrelated
    /// signals. Empty for headphones, since the two ears are correlated.
    std::vector<float> diffuse_gains;
};

} // namespace acousma
