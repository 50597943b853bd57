#pragma once

#include "audio/core/buffer.hpp"
#include "audio/core/units.hpp"

#include <memory>

namespace acousma {

/// What one listener's two ears get from one loudspeaker in its room, before any correction. It is cheap to
/// copy, because the samples are shared.
struct EarResponse {
    /// In one that was measured, the direct sound comes about this long after the first frame.
    static constexpr Seconds run_up{0.008};
    static constexpr Seconds longest{1};

    int rate = 0;
    double highest_hz = 0; ///< up to which it was measured
    Seconds start{};       ///< of the first frame, on a clock that all loudspeakers of a layout share
    Seconds direct{};      ///< from the first frame to the first reflection at the nearer ear
    std::shared_ptr<const Buffer> samples{}; ///< left and right; never null

    /// Equal samples are equal, whether or not they are shared.
    friend bool operator==(const EarResponse& a, const EarResponse& b);

    Seconds length() const noexcept { return duration_of(static_cast<Frames>(samples->frames()), rate); }

    /// The time from the direct sound to the first reflection, at the nearer ear.
    Seconds unreflected() const;

    /// Only what each ear gets within `kept` of its own onset.
    EarResponse direct_sound(Seconds kept) const;

    /// As a filter with the same gain at `new_rate`. It is `later` frames late, which need not be whole.
    Buffer filter(int new_rate, double later) const;
};

} // namespace acousma
