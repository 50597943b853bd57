#pragma once

#include "audio/core/units.hpp"

#include <complex>
#include <span>

namespace acousma {

/// One band of a parametric equaliser: the peaking filter of Bristow-Johnson's "Audio EQ Cookbook",
///
///     H(s) = (s^2 + s A / q + 1) / (s^2 + s / (A q) + 1),    A^2 = the gain at `hz`,
///
/// by the bilinear transform. `Biquad::bell` plays it.
struct Bell {
    double hz = 1000;
    Decibels gain{};
    double q = 1;

    friend bool operator==(const Bell&, const Bell&) = default;

    /// Whether the band lies below the Nyquist frequency, with a margin. One that does not has no effect.
    bool fits(int rate) const noexcept { return hz < 0.48 * rate; }

    /// At a frequency below half the rate.
    std::complex<double> response(double at_hz, int rate) const noexcept {
        if (!fits(rate))
            return 1;
        const double w = std::tan(pi * at_hz / rate) / std::tan(pi * hz / rate);
        const double a = std::exp(gain.value * std::numbers::ln10 / 40);
        return std::complex(1 - w * w, w * a / q) / std::complex(1 - w * w, w / (a * q));
    }
};

/// The response of several bands in series.
inline std::complex<double> response_of(std::span<const Bell> bells, double hz, int rate) noexcept {
    std::complex<double> all = 1;
    for (const Bell& bell : bells)
        all *= bell.response(hz, rate);
    return all;
}

} // namespace acousma
