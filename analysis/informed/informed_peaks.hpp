#pragma once

#include "audio/partials/partials.hpp"

#include <span>
#include <string>

namespace acousma {

// Informed estimation (Marchand and Fourer, 2010): a few bits of the true value, from just where an
// estimate begins to go wrong, take its error below the Cramer-Rao bound.

/// Which bits of a value in [0, 0.5) are sent. Bit i weighs 2^-(i + 1), by equation 10.
struct InformingBits {
    int first_wrong; ///< the paper's I: the estimate's error is taken to be under 2^-I
    int count;       ///< its d; they begin one before that

    /// For errors of about this standard deviation.
    static InformingBits for_error(double deviation, int count);

    unsigned of(double truth) const;
    /// The algorithm of section 3.3. The result is within bit I - 1 of the estimate, even if the truth is
    /// not. Below the last bit sent, the paper keeps the estimate's bits, which are noise; the middle of the
    /// interval has half the error power.
    double corrected(double estimate, unsigned bits) const;
};

/// What makes the partials of `noisy` nearly those of `clean`: for each of its peaks, whether it is real,
/// and `bits` each of its frequency, amplitude and phase.
std::string peak_information(std::span<const float> noisy, std::span<const float> clean, int rate, int bits);

/// The partials of `noisy`, corrected by that. The noise level is told from the signal.
/// Throws `Error` if the information is damaged, or is not for this sound.
Partials informed_partials(std::span<const float> noisy, int rate, std::string_view information);

} // namespace acousma
