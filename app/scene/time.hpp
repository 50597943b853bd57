#pragma once

// A scene has two kinds of time. Scene time is `Seconds`: regions, paths, markers, the loop and the playhead
// all count in it, so they keep their place in the music whatever the stretch. Heard time runs at the output,
// and only the engine needs it.

#include "analysis/rhythm/music.hpp"
#include "app/scene/shared.hpp"

#include <algorithm>

namespace acousma {

/// No time in a scene is further than this from its beginning.
inline constexpr Seconds latest_time{4e7};

struct TimeRange {
    Seconds start;
    Seconds end;

    friend bool operator==(const TimeRange&, const TimeRange&) = default;

    Seconds length() const noexcept { return end - start; }
    bool contains(Seconds time) const noexcept { return time >= start && time < end; }
};

/// Seconds of output since the scene began.
using HeardTime = Quantity<struct HeardSecondsUnit>;

inline constexpr double straight_swing = 0.5;
inline constexpr double dotted_swing = 0.75;

/// How the beats of a scene are moved.
struct Rhythm {
    double swing = straight_swing; ///< where in its beat the second eighth is heard
    bool steady = false;           ///< the beats are heard evenly spaced, from the first to the last

    friend bool operator==(const Rhythm&, const Rhythm&) = default;
};

/// The one conversion between scene time and heard time: the rhythm, and then the stretch. It is safe in the
/// device callback, so long as the scene outlives it there.
class TimeMap {
public:
    explicit TimeMap(double stretch = 1, const Rhythm& rhythm = {}, const Shared<Music>& music = {}) noexcept
        : stretch_(stretch) {
        if (rhythm != Rhythm() && !music->grid.empty()) {
            rhythm_ = rhythm;
            music_ = music;
        }
    }

    friend bool operator==(const TimeMap&, const TimeMap&) = default;

    /// Heard seconds for each second of the scene, on the whole.
    double stretch() const noexcept { return stretch_; }

    /// Whether that holds at every moment.
    bool is_even() const noexcept { return rhythm_ == Rhythm(); }

    HeardTime heard(Seconds time) const noexcept {
        return {(is_even() ? time : in_rhythm(time)).value * stretch_};
    }
    Seconds scene_time(HeardTime time) const noexcept {
        return is_even() ? Seconds{time.value / stretch_} : out_of_rhythm({time.value / stretch_});
    }

    // The same, with heard time counted in frames at `rate`.
    Frames frame_at(Seconds time, int rate) const noexcept { return frames_in({heard(time).value}, rate); }
    Seconds time_of(Frames frame, int rate) const noexcept {
        return scene_time({duration_of(frame, rate).value});
    }

private:
    Seconds in_rhythm(Seconds time) const noexcept;
    Seconds out_of_rhythm(Seconds time) const noexcept;

    double stretch_;
    Rhythm rhythm_;
    Shared<Music> music_;
};

} // namespace acousma
