#include "analysis/separation/spatial_model.hpp"

#include "audio/core/parallel.hpp"

namespace acousma {
namespace {

/// Keeps every covariance invertible in single precision.
constexpr double least_diffuseness = 1e-4;

/// The weight, in frames, of the inverse-Wishart prior at the expected covariance. A reverberator gives each
/// held note a direction of its own, which must not be learnt, so there the prior is stronger. Both were
/// tuned on the mixes of docs/figures.md.
constexpr double usual_prior_frames = 2;
constexpr double studio_prior_frames = 12;

double hz_of(std::size_t bin, std::size_t window, int rate) {
    return static_cast<double>(bin) * rate / static_cast<double>(window);
}

Covariance at(const SpatialTable& table, std::size_t source, std::size_t bin) {
    return table[bin / band_width][source].get(bin % band_width);
}

void put(SpatialTable& table, std::size_t source, std::size_t bin, const Covariance& value) {
    table[bin / band_width][source].set(
        bin % band_width, value.with_diffuseness(std::max(value.diffuseness(), least_diffuseness)));
}

SpatialTable expected_for(std::size_t sources, const Directions& directions, std::size_t window, int rate) {
    SpatialTable table(window / 2 / band_width, sources);
    for (std::size_t k = 0; k < sources; ++k)
        for (std::size_t bin = 0; bin < window / 2; ++bin) {
            const double hz = hz_of(bin, window, rate);
            put(table, k, bin, k < directions.size() ? directions.covariance(k, hz) : directions.diffuse(hz));
        }
    return table;
}

} // namespace

SpatialTable expected_covariances(const Directions& directions, std::size_t window, int rate) {
    return expected_for(directions.size(), directions, window, rate);
}

SpatialTable expected_with_room(const Directions& directions, std::size_t window, int rate) {
    return expected_for(directions.size() + (directions.reverberant ? 1 : 0), directions, window, rate);
}

SpatialModel::SpatialModel(const Directions& directions, std::size_t window, int rate)
    : expected_(expected_with_room(directions, window, rate)), current_(expected_),
      phasors_(expected_.columns(), window / 2),
      prior_frames_(directions.reverberant && directions.recording == Recording::panned
                        ? studio_prior_frames
                        : usual_prior_frames) {
    std::ranges::fill(phasors_.cells(), 1);
    // A head's response changes slowly with frequency, so neighbouring bins can be pooled. A room's changes
    // from one bin to the next. So does a reverberator's, which gives each held note a direction of its own.
    const double if_panned = directions.reverberant ? 0.15 : 1;
    const double dryness = directions.recording == Recording::panned
                               ? if_panned
                               : 0.5 * (1 - smooth_step((directions.scatter - 0.05) / 0.2));
    for (std::size_t bin = 0; bin < window / 2; ++bin) {
        const double hz = hz_of(bin, window, rate);
        const double reach_hz = 1 + dryness * (10 + 0.01 * hz);
        smoothing_.push_back(std::exp(-hz_of(1, window, rate) / reach_hz));
        for (std::size_t k = 0; k < directions.size(); ++k)
            phasors_[k][bin] = directions.phasor(k, hz);
    }
}

void SpatialModel::start_from(const SpatialTable& measured) {
    const double doubt = 0.1; // a covariance that starts too narrow can no longer turn
    for (std::size_t k = 0; k < measured.columns(); ++k)
        for (std::size_t bin = 0; bin < measured.rows() * band_width; ++bin)
            if (const Covariance seen = at(measured, k, bin); seen.trace() > 1e-20)
                put(current_, k, bin, seen.normalised() * (1 - doubt) + at(expected_, k, bin) * doubt);
}

void SpatialModel::step(const SpatialTable& up, const SpatialTable& down) {
    parallel_for(up.columns(), [&](std::size_t k) {
        const std::vector<Covariance> ups = smoothed(up, k, up.rows());
        const std::vector<Covariance> downs = smoothed(down, k, up.rows());
        const std::vector<Covariance> olds = smoothed(current_, k, up.rows());
        for (std::size_t bin = 0; bin < olds.size(); ++bin) {
            // The new R solves R down R = old up old (Sawada and others, 2013). That is the geometric
            // mean of two positive definite matrices, so it is positive definite too, and for 2x2
            // matrices it lies along their sum once each has a determinant of 1.
            const Covariance old = olds[bin].normalised();
            const Covariance old_inverse = old.inverse();
            const Covariance expected = at(expected_, k, bin);
            const Covariance a = sandwich(old, ups[bin]) +
                                 expected * (2 * prior_frames_ / trace_of_product(old_inverse, expected));
            const Covariance b = (downs[bin] + old_inverse * prior_frames_).adjugate();
            if (a.determinant() > 0 && b.determinant() > 0)
                put(current_, k, bin,
                    a * (1 / std::sqrt(a.determinant())) + b * (1 / std::sqrt(b.determinant())));
        }
    });
}

/// A two-sided exponential sum over neighbouring bins, with the model's own phase taken out meanwhile.
std::vector<Covariance> SpatialModel::smoothed(const SpatialTable& table, std::size_t source,
                                               std::size_t bands) const {
    const auto phasors = phasors_[source];
    const auto aligned = [&](std::size_t bin) {
        return at(table, source, bin).turned(std::conj(phasors[bin]));
    };
    std::vector<Covariance> sums(bands * band_width);
    Covariance from_below;
    for (std::size_t bin = 0; bin < sums.size(); ++bin)
        sums[bin] = from_below = from_below * smoothing_[bin] + aligned(bin);
    Covariance from_above;
    for (std::size_t bin = sums.size(); bin-- > 0;) {
        from_above = from_above * smoothing_[bin];
        sums[bin] = (sums[bin] + from_above).turned(phasors[bin]);
        from_above += aligned(bin);
    }
    return sums;
}

} // namespace acousma
