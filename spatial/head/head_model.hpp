#pragma once

#include "audio/core/units.hpp"

namespace acousma {

inline constexpr Metres head_radius{0.0875};
inline constexpr double speed_of_sound = 343; ///< metres a second, at 20 degrees Celsius

/// The mean head at one frequency, after Marchand (2008), section 7.3. Both cues are left over right,
/// and azimuth is positive to the left.
///
/// The paper makes each cue proportional to the sine of the azimuth. Measured heads bend away from that
/// by enough to lose sources above 1 kHz, so a cubic term is fitted as well.
struct HeadCues {
    double alpha;        ///< dB at a sine of 1 (7.10)
    double widest_phase; ///< radians at a sine of 1, not wrapped: 2 pi f beta(f) r / c (7.3, 7.7)
    double level_bend;
    double phase_bend;
    double level_spread_db; ///< how far real heads lie from the model (RMS)
    double phase_spread;    ///< the same in radians

    double level_db(double sine) const noexcept { return alpha * bent(sine, level_bend); }
    double phase(double sine) const noexcept { return widest_phase * bent(sine, phase_bend); }

    static constexpr double bend_pivot = 0.55; ///< the squared sine at which the bend is zero
    static double bent(double sine, double bend) noexcept {
        return sine + bend * sine * (sine * sine - bend_pivot);
    }
};

HeadCues head_cues(double hz) noexcept;

} // namespace acousma
