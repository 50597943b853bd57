#pragma once

// Real spherical harmonics as AmbiX has them: in ACN order, with SN3D normalisation and without the
// Condon-Shortley sign. All of it is safe in the device callback.

#include "spatial/geometry/aim.hpp"

#include <array>

namespace acousma {

inline constexpr std::size_t highest_ambisonic_order = 7;

constexpr std::size_t ambisonic_channels(std::size_t order) noexcept {
    return square(order + 1);
}

/// The order that a channel belongs to. Channels count from 0 here.
inline std::size_t order_of_channel(std::size_t channel) noexcept {
    return static_cast<std::size_t>(std::sqrt(static_cast<double>(channel)));
}

using Harmonics = std::array<float, ambisonic_channels(highest_ambisonic_order)>;

/// Those up to `order`, of a plane wave; the rest are 0. With spread, they are their mean over a cap that
/// reaches 180 degrees times the spread from the direction. The first is always 1.
Harmonics harmonics_of(const Aim& aim, std::size_t order) noexcept;

/// The Legendre polynomials at `x`, from degree 0 up.
std::array<double, highest_ambisonic_order + 2> legendre_polynomials(double x) noexcept;

} // namespace acousma
