#pragma once

// Rendering faster than real time, with the same voices and output chain as the player.

#include "app/scene/scene.hpp"
#include "audio/core/progress.hpp"
#include "audio/files/spool.hpp"
#include "spatial/render/rig.hpp"

namespace acousma {

/// Frames of what is heard.
struct Extent {
    Frames first;
    Frames end;
    std::optional<double> phase{}; ///< for a song that follows another, whose `first` is negative: see `Join`
};

/// All of a scene: until its last source ends, and then any time of flight, loudspeaker delay and decay of
/// the room.
Extent extent_of(const Scene& scene, const Playback& playback, int rate);

/// Where to begin rendering an excerpt: early, and on the grid of blocks, so that filters and delays are as
/// they are in the whole.
Frames start_of_run_up(const Scene& scene, const Rig& rig, Extent extent);

/// A scene that is turned down by this much leaves the limiter out of a render that is scaled afterwards.
inline constexpr Decibels limiter_headroom{24};

/// Takes a batch, with the first of its frames to keep and their count.
using RenderSink = std::function<void(const Buffer&, Frames, Frames)>;

/// The spool must outlive it.
RenderSink sink_into(Spool& spool);

/// The result is aligned with the sources to the sample. Returns the most that the limiter took off.
Decibels render_offline(const Scene& scene, const Playback& playback, int rate, Extent extent,
                        const RenderSink& take, const Progress& progress = {});

/// Renders scenes one after another into the cache, joined as the player joins them.
class SongSplicer {
public:
    SongSplicer(Playback playback, int rate)
        : playback_(std::move(playback)), rate_(rate), spool_(rate, playback_.channels()) {}

    /// Returns the most that the limiter took off.
    Decibels add(const Scene& scene, const Progress& progress = {});

    SharedClip clip() const;

private:
    /// One song with what rings before and after it, in frames.
    struct Piece {
        Frames in_spool;
        Frames in_result;
        Frames length;
    };

    Playback playback_;
    int rate_;
    Spool spool_;
    std::vector<Piece> pieces_;
    Frames join_ = 0;
    double phase_ = 0;
    Frames end_ = 0;
};

/// All of a scene, into the cache.
SharedClip rendered_clip(const Scene& scene, const Playback& playback, int rate,
                         const Progress& progress = {});

} // namespace acousma
