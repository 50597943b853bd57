#pragma once

// A scene has two kinds of time. Scene time is `Seconds`: regions, paths, markers, the loop and the playhead
// all count in it, so they keep their place in the music whatever the stretch. Heard time runs at the output,
// and only the engine needs it.

#include "audio/core/units.hpp"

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

/// The one conversion between scene time and heard time. It is safe in the device callback.
class TimeMap {
public:
    explicit TimeMap(double stretch = 1) noexcept : stretch_(stretch) {}

    friend bool operator==(const TimeMap&, const TimeMap&) = default;

    /// Heard seconds for each second of the scene.
    double stretch() const noexcept { return stretch_; }

    HeardTime heard(Seconds time) const noexcept { return {time.value * stretch_}; }
    Seconds scene_time(HeardTime time) const noexcept { return {time.value / stretch_}; }

    // The same, with heard time counted in frames at `rate`.
    Frames frame_at(Seconds time, int rate) const noexcept { return frames_in({heard(time).value}, rate); }
    Seconds time_of(Frames frame, int rate) const noexcept {
        return scene_time({duration_of(frame, rate).value});
    }

private:
    double stretch_;
};

} // namespace acousma
