#include "analysis/informed/masking.hpp"

#include "audio/partials/pruning.hpp"

#include <bit>

namespace acousma {

Masking::Masking(int rate) : stft_(std::bit_ceil(static_cast<std::size_t>(rate) / 64)) {
    constexpr Decibels young_ears{-66}; // the formula climbs without end above 15 kHz
    for (std::size_t bin = 0; bin < stft_.bins(); ++bin) {
        const double hz = static_cast<double>(bin) * rate / static_cast<double>(window());
        band_of_bin_.push_back(static_cast<std::size_t>(bark_of(hz)));
        in_quiet_.resize(band_of_bin_.back() + 1, 1);
        in_quiet_.back() = std::min<double>(
            in_quiet_.back(), square(amplitude(std::min(hearing_threshold(hz), young_ears))) / 2);
    }
}

std::vector<double> Masking::powers(std::span<const float> sound, Frames start) {
    const double scale = 2 / (0.375 * square(static_cast<double>(window())));
    std::vector<double> bands(in_quiet_.size());
    const auto spectrum = stft_.analyse(sound, start);
    for (std::size_t bin = 0; bin < spectrum.size(); ++bin)
        bands[band_of_bin_[bin]] += scale * std::norm(spectrum[bin]);
    return bands;
}

std::vector<double> Masking::threshold(std::span<const double> powers, Decibels margin) const {
    const double offset = square(amplitude(Decibels{-10} - margin));
    const double upward = square(amplitude({-15}));
    const double downward = square(amplitude({-27}));
    std::vector<double> masks(powers.begin(), powers.end());
    for (std::size_t b = 1; b < masks.size(); ++b)
        masks[b] = std::max(masks[b], masks[b - 1] * upward);
    for (std::size_t b = masks.size() - 1; b-- > 0;)
        masks[b] = std::max(masks[b], masks[b + 1] * downward);
    std::ranges::transform(masks, in_quiet_, masks.begin(),
                           [&](double mask, double quiet) { return std::max(mask * offset, quiet); });
    return masks;
}

} // namespace acousma
