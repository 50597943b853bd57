#pragma once

#include "audio/core/units.hpp"

#include <complex>

namespace acousma {

/// The spatial covariance at one frequency: the Hermitian matrix [[left, cross], [cross*, right]]. One source
/// in a free field gives a matrix of rank 1. A room or a second source gives rank 2.
struct Covariance {
    double left = 0;
    double right = 0;
    std::complex<double> cross; ///< left times the conjugate of right: its angle is how far left leads

    /// The outer product x x^H.
    static Covariance of(std::complex<double> l, std::complex<double> r) {
        return {std::norm(l), std::norm(r), l * std::conj(r)};
    }

    /// Equal, unrelated channels with a total power of 1.
    static Covariance diffuse() { return {0.5, 0.5, {}}; }

    double trace() const { return left + right; }
    double determinant() const { return left * right - std::norm(cross); }
    Covariance adjugate() const { return {right, left, -cross}; }
    Covariance inverse() const { return adjugate() * (1 / determinant()); }
    Covariance normalised() const { return *this * (1 / trace()); }

    /// The smaller eigenvalue's share of the trace: 0 for one direction, 0.5 for none.
    double diffuseness() const {
        return 0.5 - std::sqrt(std::fmax(0, 0.25 - determinant() / square(trace())));
    }

    /// The same principal direction with a trace of 1 and the given diffuseness.
    Covariance with_diffuseness(double wanted) const {
        const double stretch = (0.5 - wanted) / std::fmax(0.5 - diffuseness(), 1e-12);
        return normalised() * stretch + diffuse() * (1 - stretch);
    }

    /// With the phase between the channels advanced by that of a unit `phasor`.
    Covariance turned(std::complex<double> phasor) const { return {left, right, cross * phasor}; }

    Covariance operator+(const Covariance& o) const {
        return {left + o.left, right + o.right, cross + o.cross};
    }
    Covariance operator*(double factor) const { return {left * factor, right * factor, cross * factor}; }
    Covariance& operator+=(const Covariance& other) { return *this = *this + other; }
};

/// tr(A B)
inline double trace_of_product(const Covariance& a, const Covariance& b) {
    return a.left * b.left + a.right * b.right +
           2 * (a.cross.real() * b.cross.real() + a.cross.imag() * b.cross.imag());
}

/// A B A
inline Covariance sandwich(const Covariance& a, const Covariance& b) {
    // For 2x2 matrices, A B A = tr(A B) A - det(A) adj(B).
    return a * trace_of_product(a, b) + b.adjugate() * -a.determinant();
}

} // namespace acousma
