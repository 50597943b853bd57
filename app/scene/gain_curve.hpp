#pragma once

#include "audio/core/units.hpp"

#include <algorithm>
#include <vector>

namespace acousma {

struct GainPoint {
    Seconds time; ///< the scene's, before any stretch
    Decibels gain;

    friend bool operator==(const GainPoint&, const GainPoint&) = default;
};

/// Points in order of time.
using GainCurve = std::vector<GainPoint>;

/// It runs straight in decibels from point to point, and holds before the first and after the last.
inline Decibels gain_on(const GainCurve& curve, Seconds time) noexcept {
    const auto next = std::ranges::upper_bound(curve, time, {}, &GainPoint::time);
    if (next == curve.begin() || next == curve.end())
        return curve.empty() ? Decibels() : next == curve.end() ? curve.back().gain : next->gain;
    const GainPoint& last = *(next - 1);
    return last.gain + (next->gain - last.gain) * ((time - last.time) / (next->time - last.time));
}

/// Adds a point, in the place of any that lie after `since` and not after it.
inline void write_point(GainCurve& curve, const GainPoint& point, Seconds since) {
    std::erase_if(curve, [&](const GainPoint& old) { return old.time > since && old.time <= point.time; });
    curve.insert(std::ranges::upper_bound(curve, point.time, {}, &GainPoint::time), point);
}

} // namespace acousma
