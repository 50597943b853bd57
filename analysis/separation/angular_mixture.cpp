#include "analysis/separation/angular_mixture.hpp"

#include "analysis/separation/band_transform.hpp"
#include "analysis/separation/kernels.hpp"
#include "analysis/separation/spatial_model.hpp"
#include "analysis/separation/spectrogram.hpp"
#include "audio/core/parallel.hpp"
#include "audio/core/vectorised.hpp"

namespace acousma {
namespace {

// These were tuned on 50 mixes of tests/bench/hard_mixes.py.
constexpr int mixture_rounds = 10;
constexpr double highest_mixture_hz = 5000; // above it the estimate's shares are kept
constexpr std::size_t sharing_bins = 32;    // to either side
constexpr float weight_of_estimate = 0.25F;
constexpr double direction_prior_frames = 1.5;

using Posteriors = std::vector<Table<Lanes>>; // [band][frame][source]

/// What one source's covariance is estimated from.
struct AngularSums {
    CovarianceBand scatter{};
    Lanes frames{};
};

/// x x^H over its trace. It is zero for silence.
ACOUSMA_VECTORISED CovarianceBand direction_of(const StereoBand& x) noexcept {
    CovarianceBand outer;
    for (std::size_t i = 0; i < band_width; ++i) {
        const float scale = 1 / (power_at(x, i) + 1e-20F);
        outer.left[i] = scale * (square(x.left_re[i]) + square(x.left_im[i]));
        outer.right[i] = scale * (square(x.right_re[i]) + square(x.right_im[i]));
        outer.cross_re[i] = scale * (x.left_re[i] * x.right_re[i] + x.left_im[i] * x.right_im[i]);
        outer.cross_im[i] = scale * (x.left_im[i] * x.right_re[i] - x.left_re[i] * x.right_im[i]);
    }
    return outer;
}

ACOUSMA_VECTORISED void add_direction(const CovarianceBand& z, const Lanes& posterior, const Lanes& closeness,
                                      AngularSums& __restrict sums) noexcept {
    for (std::size_t i = 0; i < band_width; ++i) {
        const float weight = posterior[i] * closeness[i];
        sums.frames[i] += posterior[i] * (z.left[i] + z.right[i]);
        sums.scatter.left[i] += weight * z.left[i];
        sums.scatter.right[i] += weight * z.right[i];
        sums.scatter.cross_re[i] += weight * z.cross_re[i];
        sums.scatter.cross_im[i] += weight * z.cross_im[i];
    }
}

/// The density of the direction z under the covariance R is 1 / (det R (z^H R^-1 z)^2). `closeness` gets the
/// inverse of that quadratic form, and `joint` the density times the mixture's `weight`.
ACOUSMA_VECTORISED void weigh_direction(const CovarianceBand& z, const CovarianceBand& r, const Lanes& weight,
                                        Lanes& __restrict closeness, Lanes& __restrict joint) noexcept {
    for (std::size_t i = 0; i < band_width; ++i) {
        const float determinant = r.left[i] * r.right[i] - square(r.cross_re[i]) - square(r.cross_im[i]);
        const float across = r.right[i] * z.left[i] + r.left[i] * z.right[i] -
                             2 * (r.cross_re[i] * z.cross_re[i] + r.cross_im[i] * z.cross_im[i]);
        const float inverse = 1 / std::max(across, 1e-4F);
        closeness[i] = determinant * inverse;
        joint[i] = weight[i] * closeness[i] * inverse;
    }
}

ACOUSMA_VECTORISED void make_shares(std::span<Lanes> powers) noexcept {
    Lanes total{};
    for (Lanes& power : powers)
        for (std::size_t i = 0; i < band_width; ++i)
            total[i] += power[i] += 1e-20F;
    for (Lanes& power : powers)
        for (std::size_t i = 0; i < band_width; ++i)
            power[i] /= total[i];
}

class AngularMixture {
public:
    AngularMixture(const Buffer& excerpt, int rate, const Directions& directions, std::size_t window,
                   const Stems& estimate)
        : window_(window), length_(excerpt.frames()), level_(level_of(excerpt)),
          mix_(spectrogram_of(excerpt, window, level_)),
          expected_(expected_covariances(directions, window, rate)), covariances_(expected_),
          posteriors_(mix_.rows(), Table<Lanes>(mix_.columns(), estimate.size())) {
        parallel_for(estimate.size(), [&](std::size_t k) {
            for_each_frame(estimate[k], window, level_,
                           [&](std::size_t frame, std::span<const StereoBand> bands) {
                               for (std::size_t band = 0; band < bands.size(); ++band)
                                   for (std::size_t i = 0; i < band_width; ++i)
                                       posteriors_[band][frame][k][i] = power_at(bands[band], i);
                           });
        });
        parallel_for(mix_.rows(), [&](std::size_t band) { start(band); });
        const auto bands = std::clamp<std::ptrdiff_t>(
            std::lround(highest_mixture_hz * static_cast<double>(window) / rate / band_width), 1,
            std::ssize(posteriors_));
        first_.assign(posteriors_.begin(), posteriors_.begin() + bands);
        weights_ = first_;
    }

    void step() {
        parallel_for(expected_.columns(), [&](std::size_t k) { share_weights(k); });
        parallel_for(first_.size(), [&](std::size_t band) { update(band); });
    }

    /// By the Wiener filter, with each bin's power shared out by the posteriors.
    Stems stems() const {
        Stems stems = silent_stems(expected_.columns(), length_);
        parallel_for(stems.size(), [&](std::size_t k) {
            BandTransform transform(window_, level_);
            Table<StereoBand> image(mix_.rows(), 1);
            std::vector<Lanes> powers(stems.size());
            for (std::size_t frame = 0; frame < mix_.columns(); ++frame) {
                for (std::size_t band = 0; band < mix_.rows(); ++band) {
                    for (std::size_t j = 0; j < powers.size(); ++j) // the filter depends only on their ratios
                        std::ranges::transform(posteriors_[band][frame][j], powers[j].begin(),
                                               [](float share) { return share + 0.01F; });
                    wiener_images(mix_[band][frame], {covariances_[band], powers}, k, image[band]);
                }
                transform.add_to(stems[k], frame, image, 0);
            }
        });
        return stems;
    }

private:
    /// From the estimate's powers.
    void start(std::size_t band) {
        std::vector<AngularSums> sums(expected_.columns());
        Lanes evenly;
        evenly.fill(1);
        for (std::size_t frame = 0; frame < mix_.columns(); ++frame) {
            const CovarianceBand z = direction_of(mix_[band][frame]);
            make_shares(posteriors_[band][frame]);
            for (std::size_t k = 0; k < sums.size(); ++k)
                add_direction(z, posteriors_[band][frame][k], evenly, sums[k]);
        }
        learn(band, sums);
    }

    void share_weights(std::size_t k) {
        const std::size_t bins = first_.size() * band_width;
        std::vector<float> below(bins + 1); // the sum of the posteriors under each bin
        for (std::size_t frame = 0; frame < mix_.columns(); ++frame) {
            for (std::size_t bin = 0; bin < bins; ++bin)
                below[bin + 1] = below[bin] + posteriors_[bin / band_width][frame][k][bin % band_width];
            for (std::size_t bin = 0; bin < bins; ++bin) {
                const std::size_t low = bin - std::min(bin, sharing_bins);
                const std::size_t end = std::min(bin + sharing_bins + 1, bins);
                const float shared = (below[end] - below[low]) / static_cast<float>(end - low);
                const float own = first_[bin / band_width][frame][k][bin % band_width];
                weights_[bin / band_width][frame][k][bin % band_width] =
                    shared + weight_of_estimate * (own - shared) + 1e-3F;
            }
        }
    }

    /// One round of EM.
    void update(std::size_t band) {
        std::vector<AngularSums> sums(expected_.columns());
        std::vector<Lanes> closeness(sums.size());
        for (std::size_t frame = 0; frame < mix_.columns(); ++frame) {
            const CovarianceBand z = direction_of(mix_[band][frame]);
            const std::span<Lanes> posteriors = posteriors_[band][frame];
            for (std::size_t k = 0; k < sums.size(); ++k)
                weigh_direction(z, covariances_[band][k], weights_[band][frame][k], closeness[k],
                                posteriors[k]);
            make_shares(posteriors);
            for (std::size_t k = 0; k < sums.size(); ++k)
                add_direction(z, posteriors[k], closeness[k], sums[k]);
        }
        learn(band, sums);
    }

    void learn(std::size_t band, std::span<const AngularSums> sums) {
        for (std::size_t k = 0; k < sums.size(); ++k)
            for (std::size_t i = 0; i < band_width; ++i) {
                const Covariance seen = sums[k].scatter.get(i);
                const Covariance mean = seen * (sums[k].frames[i] / (seen.trace() + 1e-30)) +
                                        expected_[band][k].get(i) * direction_prior_frames;
                covariances_[band][k].set(i, mean.with_diffuseness(std::max(mean.diffuseness(), 1e-3)));
            }
    }

    std::size_t window_;
    std::size_t length_;
    float level_;
    Table<StereoBand> mix_; // [band][frame]
    SpatialTable expected_;
    SpatialTable covariances_;
    Posteriors posteriors_;
    Posteriors first_; // these two cover only the bands that are fitted
    Posteriors weights_;
};

} // namespace

Stems stems_by_angular_mixture(const Buffer& excerpt, int rate, const Directions& directions,
                               std::size_t window, const Stems& estimate) {
    AngularMixture mixture(excerpt, rate, directions, window, estimate);
    for (int round = 0; round < mixture_rounds; ++round)
        mixture.step();
    return mixture.stems();
}

} // namespace acousma
