#pragma once

#include "audio/core/buffer.hpp"

namespace acousma::test {

// The experiments of Marchand and Fourer (2010), and of the carrier in Marchand (2008), 8.2.2.

/// As `frequency_error_db` by reassignment, with the estimate informed by `bits` (section 4.1).
double informed_frequency_error_db(double snr_db, int bits, int trials);

/// What that is at best: the error of rounding to the last bit that is sent.
double rounding_error_db(double snr_db, int bits);

/// The RMS error in hertz on the vibrato of section 4.2, at 0 dB SNR: plain, and informed up to bit 16.
std::pair<double, double> informed_vibrato_error();

/// Section 4.3, with the real file that informs a sound in white noise by 5 bits a value.
struct SideFile {
    std::size_t bits;
    std::size_t peaks; ///< that it informs, each with three values
    double plain_snr_db;
    double informed_snr_db;
};
SideFile side_file_for(const Buffer& sound, double snr_db);

/// The share of bits read wrongly from the strongest partial of a resynthesised sound, in white noise.
double label_error_rate(const Buffer& sound, double snr_db);

} // namespace acousma::test
