#pragma once

#include "analysis/localisation/directions.hpp"
#include "analysis/separation/bands.hpp"

namespace acousma {

/// A spatial covariance for every source in every bin, as [band][source].
using SpatialTable = Table<CovarianceBand>;

/// What `directions` expects, at the bins of one window length.
SpatialTable expected_covariances(const Directions& directions, std::size_t window, int rate);

/// The same, and if the recording is reverberant, its reverberation as one more source.
SpatialTable expected_with_room(const Directions& directions, std::size_t window, int rate);

/// Spatial covariances that start as the directions expect and are then learnt from the recording.
/// They stay tied to those directions, which is what keeps an entity the same from block to block.
/// Its sources are those of `expected_with_room`.
class SpatialModel {
public:
    SpatialModel(const Directions& directions, std::size_t window, int rate);

    std::span<const CovarianceBand> operator[](std::size_t band) const noexcept { return current_[band]; }

    /// Starts instead from the summed covariances of an earlier estimate of the sources.
    void start_from(const SpatialTable& measured);

    /// One update that raises the likelihood, given the sums from `add_spatial_gradients` for the lowest
    /// bands.
    void step(const SpatialTable& up, const SpatialTable& down);

private:
    std::vector<Covariance> smoothed(const SpatialTable& table, std::size_t source, std::size_t bands) const;

    SpatialTable expected_;
    SpatialTable current_;
    Table<std::complex<double>> phasors_; // [source][bin]
    std::vector<double> smoothing_;       // how much of its neighbour each bin takes in
    double prior_frames_;
};

} // namespace acousma
