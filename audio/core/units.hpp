#pragma once

#include <cmath>
#include <compare>
#include <cstdint>
#include <numbers>

namespace acousma {

inline constexpr double pi = std::numbers::pi;

/// A count of sample frames, or a position in them. Signed, because analysis reads before the start.
using Frames = std::int64_t;

/// A number with a unit. Quantities of one unit add and compare; different units do not mix.
template <class Unit>
struct Quantity {
    double value = 0;

    // NOLINTNEXTLINE(modernize-use-nullptr): a false alarm on the generated comparison with 0
    friend constexpr auto operator<=>(Quantity, Quantity) = default;
    friend constexpr Quantity operator+(Quantity a, Quantity b) { return {a.value + b.value}; }
    friend constexpr Quantity operator-(Quantity a, Quantity b) { return {a.value - b.value}; }
    friend constexpr Quantity operator-(Quantity a) { return {-a.value}; }
    friend constexpr Quantity operator*(Quantity a, double factor) { return {a.value * factor}; }
    friend constexpr double operator/(Quantity a, Quantity b) { return a.value / b.value; }
    friend Quantity abs(Quantity a) { return {std::abs(a.value)}; }
};

using Degrees = Quantity<struct DegreesUnit>;
using Decibels = Quantity<struct DecibelsUnit>;
using Metres = Quantity<struct MetresUnit>;
using Seconds = Quantity<struct SecondsUnit>;

inline double radians(Degrees angle) {
    return angle.value * pi / 180;
}

inline Degrees degrees(double radians) {
    return {radians * 180 / pi};
}

/// The same direction, within +-180 degrees.
inline Degrees wrapped(Degrees angle) {
    return {std::abs(angle.value) <= 180 ? angle.value : std::remainder(angle.value, 360.0)};
}

inline float amplitude(Decibels level) {
    return static_cast<float>(std::pow(10.0, level.value / 20));
}

/// The level of an amplitude ratio; silence reads -200 dB.
inline Decibels decibels(double amplitude) {
    return {20 * std::log10(std::fmax(amplitude, 1e-10))};
}

inline Frames frames_in(Seconds time, int rate) {
    return std::llround(time.value * rate);
}

inline Seconds duration_of(Frames frames, int rate) {
    return {static_cast<double>(frames) / rate};
}

template <class T>
constexpr T square(T x) {
    return x * x;
}

/// Rises from 0 to 1 as `x` does, with no corner at either end.
inline double smooth_step(double x) {
    x = std::fmin(std::fmax(x, 0.0), 1.0);
    return x * x * (3 - 2 * x);
}

} // namespace acousma
