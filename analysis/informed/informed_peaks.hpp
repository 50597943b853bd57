#pragma once

#include "audio/partials/partials.hpp"

#include <span>
#include <string>

namespace acousma {

// Informed estimation (Marchand and Fourer, 2010). A few bits of the true value are sent, starting at the
// first bit that an estimate is likely to get wrong. They bring its error below the Cramer-Rao bound.

/// Which bits of a value in [0, 0.5) are sent. Bit i weighs 2^-(i + 1), by equation 10.
struct InformingBits {
    int first_wrong; ///< the paper's I: the estimate's error is taken to be under 2^-I
    int count;       ///< the paper's d: how many bits are sent, from bit I - 1 on

    /// For errors of about this standard deviation.
    static InformingBits for_error(double deviation, int count);

    unsigned of(double truth) const;
    /// Corrects an estimate by the algorithm of section 3.3. The result differs from the estimate by no more
    /// than the weight of bit I - 1, even if the true value does. Below the last bit sent, the paper keeps
    /// the estimate's bits, which are noise. We take the middle of the interval, which halves the error
    /// power.
    double corrected(double estimate, unsigned bits) const;
};

/// The side information that corrects the partials of `noisy` towards those of `clean`. For each peak it says
/// whether the peak is real, and gives `bits` bits each of its frequency, amplitude and phase.
std::string peak_information(std::span<const float> noisy, std::span<const float> clean, int rate, int bits);

/// The partials of `noisy`, corrected by that information. The noise level is estimated from the signal.
/// Throws `Error` if the information is damaged, or was made for another sound.
Partials informed_partials(std::span<const float> noisy, int rate, std::string_view information);

} // namespace acousma
