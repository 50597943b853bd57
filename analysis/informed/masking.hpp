#pragma once

#include "audio/spectrum/stft.hpp"

namespace acousma {

/// The masking threshold of a sound, in bands of one Bark and frames of about 23 ms, by the model of Marchand
/// (2008), 1.5.2 and 1.5.3. Powers are mean squares, with full scale at 96 dB SPL.
class Masking {
public:
    explicit Masking(int rate);

    std::size_t window() const noexcept { return stft_.window(); }
    std::span<const std::size_t> band_of_bin() const noexcept { return band_of_bin_; }

    /// The power in each band of the frame that begins at `start`.
    std::vector<double> powers(std::span<const float> sound, Frames start);

    /// The threshold in each band: the masking threshold less `margin`, or the threshold in quiet if that is
    /// higher.
    std::vector<double> threshold(std::span<const double> powers, Decibels margin = {}) const;

private:
    Stft stft_;
    std::vector<std::size_t> band_of_bin_;
    std::vector<double> in_quiet_;
};

} // namespace acousma
