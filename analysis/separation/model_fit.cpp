#include "analysis/separation/model_fit.hpp"

#include "analysis/separation/live_separator.hpp"
#include "analysis/separation/spectrogram.hpp"
#include "audio/core/parallel.hpp"
#include "audio/core/samples.hpp"
#include "audio/core/vectorised.hpp"

namespace acousma {
namespace {

constexpr std::size_t spectra_per_source = 16;
constexpr float first_send = 0.05F; // the initial share of each source that feeds its tail
constexpr int first_guess_rounds = 14;
constexpr int likelihood_rounds = 36;

/// Above this there is little but hiss and cymbals, and the first guess is kept.
constexpr double highest_modelled_hz = 11000;

/// Most bins are at high frequencies, but most of the music is not. So above this, a bin's weight falls.
constexpr double full_weight_hz = 1500;

/// The bands above this frequency are most of the work and little of the music. Tails double the cost of a
/// round, so with tails those bands are updated only in some rounds, which loses 0.05 dB on the mixes of
/// docs/figures.md.
constexpr double treble_hz = 2700;
constexpr int treble_every = 4;

/// A dry panned mix skips them too, but for their lowest octave in every second round. That halves the cost
/// of a round, and with this many it changes less than another seed does. A head's cues are in the treble: it
/// would lose 0.15 dB.
constexpr int dry_panned_rounds = 44;

/// After the first guess and until these last rounds, such a mix is fitted to every second frame, since those
/// still overlap by half. That loses 0.04 dB on the mixes of docs/figures.md, as a mean over ten seeds; a
/// head would lose 0.07.
constexpr int rounds_on_every_frame = 4;

/// With fewer frames than this, half of them leave the factors free to give a note to the wrong source.
constexpr std::size_t frames_to_spare = 300;

/// In a panned mix with less scatter than this, the covariances are taken as exact and are not learnt.
constexpr double exact_panning_scatter = 2e-3;

bool is_dry_and_panned(const Directions& directions) {
    return directions.recording == Recording::panned && !directions.reverberant;
}

/// Copies the sources' powers to the start of `all`, and if there are tails, puts their power last.
void gather(std::span<const Lanes> powers, const Tails* tails, std::span<Lanes> all) {
    std::ranges::copy(powers, all.begin());
    if (tails != nullptr)
        all.back() = tails->power();
}

ACOUSMA_VECTORISED void find_powers(const StereoBand& x, Lanes& powers) {
    for (std::size_t i = 0; i < band_width; ++i)
        powers[i] = power_at(x, i);
}

ACOUSMA_VECTORISED void add_covariances(const StereoBand& x, CovarianceBand& __restrict sum) {
    for (std::size_t i = 0; i < band_width; ++i) {
        sum.left[i] += square(x.left_re[i]) + square(x.left_im[i]);
        sum.right[i] += square(x.right_re[i]) + square(x.right_im[i]);
        sum.cross_re[i] += x.left_re[i] * x.right_re[i] + x.left_im[i] * x.right_im[i];
        sum.cross_im[i] += x.left_im[i] * x.right_re[i] - x.left_re[i] * x.right_im[i];
    }
}

} // namespace

ModelFit::ModelFit(const Buffer& excerpt, int rate, const Directions& directions, std::size_t window)
    : rate_(rate), directions_(directions), window_(window), length_(excerpt.frames()),
      level_(level_of(excerpt)),
      learns_covariances_(directions.recording != Recording::panned || directions.reverberant ||
                          directions.scatter > exact_panning_scatter),
      mix_(spectrogram_of(excerpt, window, level_)), bin_weights_(mix_.rows()),
      spatial_(directions, window, rate) {
    const double hz_per_bin = rate / static_cast<double>(window);
    modelled_bands_ = bands_below(highest_modelled_hz);
    for (std::size_t bin = 0; bin < window / 2; ++bin)
        bin_weights_[bin / band_width][bin % band_width] =
            static_cast<float>(1 / (1 + square(static_cast<double>(bin) * hz_per_bin / full_weight_hz)));
    powers_.resize(mix_.rows());
    parallel_for(powers_.size(), [&](std::size_t band) {
        powers_[band] = {mix_.columns(), directions.size()};
    });
    if (directions.reverberant) {
        tails_ = tails_by_band(directions.size(), window, rate, first_send);
        later_up_ = later_down_ = Table<Lanes>(modelled_bands_, mix_.columns());
    }
}

std::size_t ModelFit::bands_below(double hz) const {
    return std::clamp<std::size_t>(std::lround(hz * static_cast<double>(window_) / rate_ / band_width), 1,
                                   mix_.rows());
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
        for_each_frame(estimate[k], window_, level_,
                       [&](std::size_t frame, std::span<const StereoBand> bands) {
                           for (std::size_t band = 0; band < bands.size(); ++band) {
                               find_powers(bands[band], powers_[band][frame][k]);
                               if (learns_covariances_)
                                   add_covariances(bands[band], measured[band][k]);
                           }
                       });
    });
    if (learns_covariances_)
        spatial_.start_from(measured);
}

void ModelFit::fit(unsigned seed, const Progress& progress) {
    const bool dry = is_dry_and_panned(directions_);
    SourceNmf nmf({directions_.size(), mix_.columns(), modelled_bands_, spectra_per_source}, seed);
    for (int left = first_guess_rounds; left-- > 0;)
        fit_to_first_guess(nmf, tails_.empty() ? bands_in_round(left) : modelled_bands_);
    if (dry && mix_.columns() >= frames_to_spare) {
        stride_ = 2;
        nmf.double_hop();
    }
    const int rounds = dry ? dry_panned_rounds : likelihood_rounds;
    for (int left = rounds; left-- > 0;) {
        if (stride_ == 2 && left < rounds_on_every_frame) {
            stride_ = 1;
            nmf.halve_hop(mix_.columns());
        }
        raise_likelihood(nmf, bands_in_round(left));
        progress.report(1 - static_cast<double>(left) / rounds);
    }
    adopt_powers(nmf);
}

std::size_t ModelFit::bands_in_round(int rounds_left) const {
    if (rounds_left % treble_every == 0)
        return modelled_bands_;
    if (is_dry_and_panned(directions_))
        return bands_below(rounds_left % 2 == 0 ? 2 * treble_hz : treble_hz);
    return tails_.empty() ? modelled_bands_ : bands_below(treble_hz);
}

/// One update of the factors towards the first guess.
void ModelFit::fit_to_first_guess(SourceNmf& nmf, std::size_t bands) const {
    nmf.step(
        [&](SourceNmf::Tile& tile) {
            for (std::size_t t = 0; t < tile.frames; ++t)
                divergence_gradients(powers_[tile.band][tile.first_frame + t], tile.powers[t], tile.up[t],
                                     tile.down[t]);
        },
        bands);
}

void ModelFit::raise_likelihood(SourceNmf& nmf, std::size_t bands) {
    SpatialTable spatial_up(learns_covariances_ ? bands : 0, spatial_[0].size());
    SpatialTable spatial_down = spatial_up;
    nmf.step([&](SourceNmf::Tile& tile) { find_gradients(tile, spatial_up, spatial_down); }, bands);
    if (learns_covariances_)
        spatial_.step(spatial_up, spatial_down);
    parallel_for(std::min(bands, later_up_.rows()), [&](std::size_t band) {
        tails_[band].trace_back(later_up_[band]);
        tails_[band].trace_back(later_down_[band]);
        tails_[band].learn();
        tails_[band].rewind();
    });
}

void ModelFit::find_gradients(SourceNmf::Tile& tile, SpatialTable& spatial_up, SpatialTable& spatial_down) {
    const std::size_t band = tile.band;
    Tails* tails = tails_.empty() ? nullptr : &tails_[band];
    std::vector<Lanes> powers(spatial_[band].size());
    std::vector<Lanes> up = powers;
    std::vector<Lanes> down = powers;
    for (std::size_t t = 0; t < tile.frames; ++t) {
        const std::size_t frame = stride_ * (tile.first_frame + t);
        if (tails != nullptr)
            gather(tile.powers[t], tails, powers);
        const BandModel model{spatial_[band], tails != nullptr ? powers : tile.powers[t]};
        if (learns_covariances_)
            add_spatial_gradients(mix_[band][frame], model, spatial_up[band], spatial_down[band]);
        if (tails == nullptr) {
            likelihood_gradients(mix_[band][frame], model, bin_weights_[band], tile.up[t], tile.down[t]);
            continue;
        }
        // A source's power in this frame also feeds the tail in later frames. Their gradients are taken from
        // the previous round.
        likelihood_gradients(mix_[band][frame], model, bin_weights_[band], up, down);
        for (std::size_t k = 0; k < directions_.size(); ++k) {
            add_scaled(later_up_[band][frame], tails->send(k), tile.up[t][k] = up[k]);
            add_scaled(later_down_[band][frame], tails->send(k), tile.down[t][k] = down[k]);
        }
        later_up_[band][frame] = up.back();
        later_down_[band][frame] = down.back();
        tails->observe(up.back(), down.back());
        tails->advance(tile.powers[t]);
    }
}

/// The factors only approximate each source. So they serve as a prior, from which each bin's power may
/// depart.
void ModelFit::adopt_powers(const SourceNmf& nmf) {
    constexpr float confidence = 0.25F;
    constexpr int rounds = 3;
    std::vector<Tails> all_tails = tails_;
    nmf.predict([&](const SourceNmf::Tile& tile) {
        Tails* tails = all_tails.empty() ? nullptr : &all_tails[tile.band];
        std::vector<Lanes> expected(spatial_[tile.band].size());
        std::vector<Lanes> powers;
        for (std::size_t t = 0; t < tile.frames; ++t) {
            const std::size_t frame = tile.first_frame + t;
            gather(tile.powers[t], tails, expected);
            powers = expected;
            fit_powers(mix_[tile.band][frame], spatial_[tile.band], expected, confidence, rounds, powers);
            std::copy_n(powers.begin(), directions_.size(), powers_[tile.band][frame].begin());
            if (tails != nullptr)
                tails->advance(tile.powers[t]);
        }
    });
}

Stems ModelFit::stems() const {
    constexpr std::size_t runs = 8;
    const std::size_t frames = mix_.columns();
    const std::size_t run = std::max((frames + runs - 1) / runs, Stft::overlap);
    Stems stems = silent_stems(directions_.size(), length_);
    for (const std::size_t odd : {0, 1}) // neighbouring runs overlap, so they take turns
        parallel_for(runs / 2, [&](std::size_t pair) {
            const std::size_t first = std::min((2 * pair + odd) * run, frames);
            add_frames(first, std::min(first + run, frames), stems);
        });
    return stems;
}

void ModelFit::add_frames(std::size_t first, std::size_t end, Stems& stems) const {
    std::vector<Tails> all_tails = tails_;
    for (std::size_t band = 0; band < all_tails.size(); ++band)
        for (std::size_t frame = 0; frame < first; ++frame)
            all_tails[band].advance(powers_[band][frame]);
    BandTransform transform(window_, level_);
    std::vector<Lanes> powers(spatial_[0].size());
    Table<StereoBand> images(mix_.rows(), powers.size()); // with tails, the last is theirs
    for (std::size_t frame = first; frame < end; ++frame) {
        for (std::size_t band = 0; band < mix_.rows(); ++band) {
            Tails* tails = all_tails.empty() ? nullptr : &all_tails[band];
            gather(powers_[band][frame], tails, powers);
            wiener_images(mix_[band][frame], {spatial_[band], powers}, 0, images[band]);
            if (tails == nullptr)
                continue;
            for (std::size_t k = 0; k < stems.size(); ++k)
                tails->add_share(k, images[band].back(), images[band][k]);
            tails->advance(powers_[band][frame]);
        }
        for (std::size_t k = 0; k < stems.size(); ++k)
            transform.add_to(stems[k], frame, images, k);
    }
}

} // namespace acousma
