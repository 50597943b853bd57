#include "analysis/separation/live_separator.hpp"

#include "analysis/separation/band_transform.hpp"
#include "analysis/separation/kernels.hpp"

namespace acousma {
namespace {

constexpr float memory_kept = 0.85F; // from one frame to the next: a time constant of 140 ms
constexpr float fresh_start = 0.1F;  // the share of a first guess that ignores the past, so onsets are seen
constexpr int free_rounds = 8;
constexpr int guided_rounds = 3;
constexpr float confidence_in_past = 0.2F;

} // namespace

LiveFilter::LiveFilter(SpatialTable spatial)
    : spatial_(std::move(spatial)), memory_(spatial_.rows(), spatial_.columns()), expected_(memory_),
      powers_(spatial_.columns()) {}

void LiveFilter::split(std::size_t band, const StereoBand& mix, std::span<StereoBand> images) {
    estimate_powers(band, mix, powers_);
    wiener_images(mix, {spatial_[band], powers_}, 0, images);
}

void LiveFilter::estimate_powers(std::size_t band, const StereoBand& mix, std::span<Lanes> powers) {
    const auto memory = memory_[band];
    const auto expected = expected_[band];
    Lanes equal_share;
    for (std::size_t i = 0; i < band_width; ++i)
        equal_share[i] = power_at(mix, i) * fresh_start / static_cast<float>(powers.size());
    for (std::size_t k = 0; k < powers.size(); ++k)
        for (std::size_t i = 0; i < band_width; ++i)
            powers[k][i] = equal_share[i] + (1 - fresh_start) * expected[k][i];
    fit_powers(mix, spatial_[band], expected, 0, free_rounds, powers);

    for (std::size_t k = 0; k < powers.size(); ++k) {
        for (std::size_t i = 0; i < band_width; ++i) {
            memory[k][i] = memory_kept * memory[k][i] + (1 - memory_kept) * std::sqrt(powers[k][i]);
            expected[k][i] = square(memory[k][i]);
        }
        powers[k] = expected[k];
    }
    fit_powers(mix, spatial_[band], expected, confidence_in_past, guided_rounds, powers);
}

LiveSeparator::LiveSeparator(const Directions& directions, int rate)
    : window_(standard_window(rate)), spatial_(expected_covariances(directions, window_, rate)) {}

Separator::Blocking LiveSeparator::blocking(Frames /*recording_length*/) const {
    // The filter's memory fills in the context before a block.
    return {.length = 64 * window_, .fade = window_, .before = 4 * window_, .after = window_};
}

Stems LiveSeparator::split(const Excerpt& excerpt, const Progress& /*progress*/) const {
    LiveFilter filter(spatial_);
    return filter_frames(excerpt.sound, window_, entities(), filter);
}

} // namespace acousma
