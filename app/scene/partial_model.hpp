#pragma once

// A sound as partials that can be edited. An edited model is an asset like any other, so it is undone, kept
// safe and saved with the scene.

#include "app/scene/asset.hpp"
#include "app/scene/id.hpp"
#include "app/scene/shared.hpp"
#include "app/scene/time.hpp"
#include "audio/core/progress.hpp"
#include "audio/partials/partials.hpp"

namespace acousma {

/// One partial, and what has been done to it as a whole.
struct Track {
    Shared<Partial> shape; ///< with unwrapped phases, so that any part of it can be transposed by itself
    Decibels gain{};
    double cents = 0;
    Seconds delay{};
    Id id = new_id();

    Breakpoint operator[](std::size_t index) const noexcept;
    std::size_t size() const noexcept { return shape->size(); }
    TimeRange range() const noexcept {
        return {Seconds{shape->front().time} + delay, Seconds{shape->back().time} + delay};
    }

    /// The breakpoints that it needs between two times.
    Partial during(TimeRange times) const;
};

/// What was found in a stretch of a sound. The times of its tracks count from `start`.
struct PartialAnalysis {
    static constexpr Seconds longest{30};

    int rate = 0;
    Seconds start{};                     ///< in the asset
    Buffer sound;                        ///< the stretch, in mono
    Buffer noise;                        ///< what the tracks leave of it
    std::vector<float> channel_gains{1}; ///< that put it back where it lay between the channels
    std::vector<Track> tracks{};

    Seconds length() const noexcept { return duration_of(static_cast<Frames>(sound.frames()), rate); }
};

struct PartialModel {
    std::shared_ptr<const PartialAnalysis> analysis;
    std::vector<Track> tracks;

    /// If set, it is added to the recording that was analysed, and so plays only what the edits have changed.
    bool amends_recording;
};

/// The stretch begins at `start`, or earlier if the sound ends too soon. This is long work.
PartialModel model_of(const Clip& sound, Seconds start, const Progress& progress = {});

/// Of partials from a file. This is long work too. Throws `Error` if there are none, or they last too long.
PartialModel model_of(Partials partials);

/// It is synthesised as it is read.
Asset asset_of(PartialModel model);

/// Some of an analysis's tracks in mono, from its start on.
SharedClip audio_of(const PartialAnalysis& analysis, std::vector<Track> tracks);

/// The same, for a file.
Partials partials_of(const PartialAnalysis& analysis, std::span<const Track> tracks);

} // namespace acousma
