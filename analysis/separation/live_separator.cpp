#include "analysis/separation/live_separator.hpp"

#include "analysis/separation/band_transform.hpp"
#include "analysis/separation/kernels.hpp"
#include "audio/core/vectorised.hpp"

namespace acousma {
namespace {

constexpr float memory_kept = 0.85F; // from one frame to the next: a time constant of 140 ms
constexpr float fresh_start = 0.1F;  // the share of a first guess that ignores the past, so onsets are seen
/// The share of a source's power that feeds its tail. It is fixed, because powers fitted frame by frame leave
/// too little residual to learn it from. On the studio, spaced and room mixes of docs/figures.md, 0.1 and 0.3
/// differ by under 0.4 dB.
constexpr float usual_send = 0.2F;
constexpr std::size_t frames_per_gradient = 4; // how often the fit of the tails is measured
constexpr std::size_t frames_per_step = 32;    // how often their decay is updated: under a second
constexpr float confidence_in_past = 0.2F;

struct Rounds {
    int free;
    int guided;
};

/// For each quarter of the spectrum. The upper ones have little of the music: on the mixes of docs/figures.md
/// their fewer rounds cost 0.01 dB.
constexpr std::array<Rounds, 4> rounds_by_quarter{{{8, 3}, {5, 3}, {2, 2}, {2, 2}}};

} // namespace

LiveFilter::LiveFilter(SpatialTable spatial)
    : spatial_(std::move(spatial)), memory_(spatial_.rows(), spatial_.columns()), expected_(memory_),
      powers_(spatial_.columns()) {}

LiveFilter::LiveFilter(SpatialTable spatial, const Directions& directions, int rate)
    : spatial_(std::move(spatial)), memory_(spatial_.rows(), directions.size()), expected_(memory_),
      powers_(spatial_.columns()), up_(powers_), down_(powers_), images_(powers_.size()) {
    if (directions.reverberant)
        tails_ = tails_by_band(directions.size(), 2 * band_width * spatial_.rows(), rate, usual_send);
}

void LiveFilter::split(std::size_t band, const StereoBand& mix, std::span<StereoBand> images) {
    if (tails_.empty()) {
        estimate_powers(band, mix, powers_);
        return wiener_images(mix, {spatial_[band], powers_}, 0, images);
    }
    Tails& tails = tails_[band];
    powers_.back() = tails.power();
    estimate_powers(band, mix, powers_);
    wiener_images(mix, {spatial_[band], powers_}, 0, images_);
    for (std::size_t k = 0; k < images.size(); ++k)
        tails.add_share(k, images_.back(), images[k] = images_[k]);

    frames_ += band == 0 ? 1 : 0;
    if (frames_ % frames_per_gradient == 0)
        learn_from(band, mix);
    tails.advance(powers_);
}

void LiveFilter::learn_from(std::size_t band, const StereoBand& mix) {
    Lanes everywhere;
    everywhere.fill(1);
    likelihood_gradients(mix, {spatial_[band], powers_}, everywhere, up_, down_);
    tails_[band].observe(up_.back(), down_.back());
    if (frames_ % frames_per_step == 0)
        tails_[band].learn_decay();
}

ACOUSMA_VECTORISED void LiveFilter::estimate_powers(std::size_t band, const StereoBand& mix,
                                                    std::span<Lanes> powers) {
    const auto memory = memory_[band];
    const auto expected = expected_[band];
    // Without images to make, the powers are a first guess that a whole model is fitted to.
    const Rounds rounds = rounds_by_quarter[images_.empty() ? 0 : 4 * band / spatial_.rows()];
    Lanes equal_share;
    for (std::size_t i = 0; i < band_width; ++i)
        equal_share[i] = power_at(mix, i) * fresh_start / static_cast<float>(memory.size());
    for (std::size_t k = 0; k < memory.size(); ++k)
        for (std::size_t i = 0; i < band_width; ++i)
            powers[k][i] = equal_share[i] + (1 - fresh_start) * expected[k][i];
    fit_powers(mix, spatial_[band], expected, 0, rounds.free, powers);

    for (std::size_t k = 0; k < memory.size(); ++k) {
        for (std::size_t i = 0; i < band_width; ++i) {
            memory[k][i] = memory_kept * memory[k][i] + (1 - memory_kept) * std::sqrt(powers[k][i]);
            expected[k][i] = square(memory[k][i]);
        }
        powers[k] = expected[k];
    }
    fit_powers(mix, spatial_[band], expected, confidence_in_past, rounds.guided, powers);
}

LiveSeparator::LiveSeparator(const Directions& directions, int rate)
    : directions_(directions), window_(standard_window(rate)),
      spatial_(expected_with_room(directions, window_, rate)), rate_(rate) {}

Separator::Blocking LiveSeparator::blocking(Frames /*recording_length*/) const {
    // The filter's memory fills in the context before a block.
    return {.length = 64 * window_, .fade = window_, .before = 4 * window_, .after = window_};
}

Stems LiveSeparator::split(const Excerpt& excerpt, const Progress& /*progress*/) const {
    LiveFilter filter(spatial_, directions_, rate_);
    return filter_frames(excerpt.sound, window_, entities(), filter);
}

} // namespace acousma
