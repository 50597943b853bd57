#include "analysis/separation/model_fit.hpp"

#include "analysis/separation/live_separator.hpp"
#include "analysis/separation/spectrogram.hpp"
#include "audio/core/parallel.hpp"

namespace acousma {
namespace {

constexpr std::size_t spectra_per_source = 16;
constexpr int imitation_rounds = 14;
constexpr int likelihood_rounds = 36;

/// Above this there is little but hiss and cymbals, and the first guess is kept.
constexpr double highest_modelled_hz = 11000;

/// Most bins are high ones, but most of the music is not: above this a bin counts less and less.
constexpr double full_say_hz = 1500;

/// A studio mix with less scatter than this is just as its pan pots say.
constexpr double exact_panning_scatter = 2e-3;

} // namespace

ModelFit::ModelFit(const Buffer& excerpt, int rate, const Directions& directions, std::size_t window)
    : rate_(rate), directions_(directions), window_(window), length_(excerpt.frames()),
      level_(level_of(excerpt)), learns_space_(directions.recording == Recording::binaural ||
                                               directions.scatter > exact_panning_scatter),
      mix_(spectrogram_of(excerpt, window, level_)), say_(mix_.rows()), spatial_(directions, window, rate) {
    const double hz_per_bin = rate / static_cast<double>(window);
    modelled_bands_ =
        std::clamp<std::size_t>(std::lround(highest_modelled_hz / hz_per_bin / band_width), 1, mix_.rows());
    for (std::size_t bin = 0; bin < window / 2; ++bin)
        say_[bin / band_width][bin % band_width] =
            static_cast<float>(1 / (1 + square(static_cast<double>(bin) * hz_per_bin / full_say_hz)));
    while (powers_.size() < mix_.rows())
        powers_.emplace_back(mix_.columns(), directions.size());
}

void ModelFit::start_afresh() {
    LiveFilter filter(expected_covariances(directions_, window_, rate_));
    parallel_for(mix_.rows(), [&](std::size_t band) {
        for (std::size_t frame = 0; frame < mix_.columns(); ++frame)
            filter.estimate_powers(band, mix_[band][frame], powers_[band][frame]);
    });
}

void ModelFit::start_from(const Stems& estimate) {
    SpatialTable measured(mix_.rows(), estimate.size());
    parallel_for(estimate.size(), [&](std::size_t k) {
        for_each_frame(
            estimate[k], window_, level_, [&](std::size_t frame, std::span<const StereoBand> bands) {
                for (std::size_t band = 0; band < bands.size(); ++band) {
                    const StereoBand& x = bands[band];
                    CovarianceBand& sum = measured[band][k];
                    Lanes& power = powers_[band][frame][k];
                    for (std::size_t i = 0; i < band_width; ++i) {
                        power[i] = power_at(x, i);
                        sum.left[i] += square(x.left_re[i]) + square(x.left_im[i]);
                        sum.right[i] += square(x.right_re[i]) + square(x.right_im[i]);
                        sum.cross_re[i] += x.left_re[i] * x.right_re[i] + x.left_im[i] * x.right_im[i];
                        sum.cross_im[i] += x.left_im[i] * x.right_re[i] - x.left_re[i] * x.right_im[i];
                    }
                }
            });
    });
    if (learns_space_)
        spatial_.start_from(measured);
}

void ModelFit::fit(unsigned seed, const Progress& progress) {
    SourceNmf nmf({directions_.size(), mix_.columns(), modelled_bands_, spectra_per_source}, seed);
    for (int round = 0; round < imitation_rounds; ++round)
        imitate_powers(nmf);
    for (int round = 0; round < likelihood_rounds; ++round) {
        raise_likelihood(nmf);
        progress.report((round + 1.0) / likelihood_rounds);
    }
    adopt_powers(nmf);
}

/// Fits the factors to the first guess.
void ModelFit::imitate_powers(SourceNmf& nmf) const {
    nmf.step([&](SourceNmf::Tile& tile) {
        for (std::size_t t = 0; t < tile.frames; ++t)
            divergence_slopes(powers_[tile.band][tile.first_frame + t], tile.powers[t], tile.up[t],
                              tile.down[t]);
    });
}

void ModelFit::raise_likelihood(SourceNmf& nmf) {
    SpatialTable spatial_up(learns_space_ ? modelled_bands_ : 0, directions_.size());
    SpatialTable spatial_down = spatial_up;
    nmf.step([&](SourceNmf::Tile& tile) {
        for (std::size_t t = 0; t < tile.frames; ++t) {
            const StereoBand& mix = mix_[tile.band][tile.first_frame + t];
            const BandModel model{spatial_[tile.band], tile.powers[t]};
            likelihood_slopes(mix, model, say_[tile.band], tile.up[t], tile.down[t]);
            if (learns_space_)
                add_spatial_slopes(mix, model, spatial_up[tile.band], spatial_down[tile.band]);
        }
    });
    if (learns_space_)
        spatial_.step(spatial_up, spatial_down);
}

/// The factors are only a sketch of each source, so every bin may still depart from them.
void ModelFit::adopt_powers(const SourceNmf& nmf) {
    constexpr float confidence = 0.25F;
    constexpr int rounds = 3;
    nmf.predict([&](const SourceNmf::Tile& tile) {
        for (std::size_t t = 0; t < tile.frames; ++t) {
            const std::size_t frame = tile.first_frame + t;
            const auto powers = powers_[tile.band][frame];
            std::ranges::copy(tile.powers[t], powers.begin());
            fit_powers(mix_[tile.band][frame], spatial_[tile.band], tile.powers[t], confidence, rounds,
                       powers);
        }
    });
}

Stems ModelFit::stems() const {
    Stems stems(directions_.size());
    parallel_for(stems.size(), [&](std::size_t k) {
        stems[k] = Buffer(2, length_);
        BandTransform transform(window_, level_);
        Table<StereoBand> image(mix_.rows(), 1);
        for (std::size_t frame = 0; frame < mix_.columns(); ++frame) {
            for (std::size_t band = 0; band < mix_.rows(); ++band)
                wiener_images(mix_[band][frame], {spatial_[band], powers_[band][frame]}, k, image[band]);
            transform.add_to(stems[k], frame, image, 0);
        }
    });
    return stems;
}

} // namespace acousma
