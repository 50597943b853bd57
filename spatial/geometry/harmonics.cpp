#include "spatial/geometry/harmonics.hpp"

#include <complex>
#include <utility>

namespace acousma {
namespace {

using OrderWeights = std::array<double, highest_ambisonic_order + 1>;

/// The mean of each Legendre polynomial over the cap, which scales its whole order (Funk-Hecke).
OrderWeights cap_weights(double spread) {
    OrderWeights weights{};
    weights.fill(1);
    if (spread < 1e-4) // the quotient below would be all rounding
        return weights;
    const double rim = std::cos(pi * spread);
    const auto at_rim = legendre_polynomials(rim);
    for (std::size_t n = 1; n < weights.size(); ++n)
        weights[n] = (at_rim[n - 1] - at_rim[n + 1]) / (static_cast<double>(2 * n + 1) * (1 - rim));
    return weights;
}

} // namespace

std::array<double, highest_ambisonic_order + 2> legendre_polynomials(double x) noexcept {
    std::array<double, highest_ambisonic_order + 2> values{1, x};
    for (std::size_t degree = 2; degree < values.size(); ++degree) {
        const auto n = static_cast<double>(degree);
        values[degree] = ((2 * n - 1) * x * values[degree - 1] - (n - 1) * values[degree - 2]) / n;
    }
    return values;
}

/// Each harmonic is a polynomial in z times the real or imaginary part of (x + iy)^m. The polynomials come
/// from the recurrence of Schmidt's semi-normalised Legendre functions, which SN3D is.
Harmonics harmonics_of(const Aim& aim, std::size_t order) noexcept {
    const Vector3 unit = aim.direction.unit();
    const OrderWeights weights = cap_weights(aim.spread);
    const auto root = [](std::size_t whole) { return std::sqrt(static_cast<double>(whole)); };
    Harmonics harmonics{};
    std::complex<double> round = 1;
    for (std::size_t m = 0; m <= order; ++m) {
        double before = 0;
        double polynomial = 1;
        for (std::size_t n = m; n <= order; ++n) {
            harmonics[n * n + n - m] = static_cast<float>(weights[n] * polynomial * round.imag());
            harmonics[n * n + n + m] = static_cast<float>(weights[n] * polynomial * round.real());
            const double next =
                (static_cast<double>(2 * n + 1) * unit.z * polynomial - root(n * n - m * m) * before) /
                root(square(n + 1) - m * m);
            before = std::exchange(polynomial, next);
        }
        round *= std::complex(unit.x, unit.y) * (m == 0 ? 1 : root(2 * m + 1) / root(2 * m + 2));
    }
    return harmonics;
}

} // namespace acousma
