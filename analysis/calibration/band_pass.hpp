#pragma once

#include "audio/core/buffer.hpp"
#include "audio/filters/biquad.hpp"

namespace acousma {

/// Filters every channel by a band-pass with fourth-order edges. If `low_hz` is 0, it is only a low-pass.
inline Buffer band_passed(Buffer signal, double rate, double low_hz, double high_hz) {
    const auto whole_rate = static_cast<int>(std::lround(rate));
    for (std::size_t c = 0; c < signal.channels(); ++c)
        for (int pass = 0; pass < 2; ++pass) {
            Biquad::low_pass(std::min(high_hz, 0.45 * rate), whole_rate).process(signal[c]);
            if (low_hz > 0)
                Biquad::high_pass(low_hz, whole_rate).process(signal[c]);
        }
    return signal;
}

} // namespace acousma
