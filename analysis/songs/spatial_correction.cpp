#include "analysis/songs/spatial_correction.hpp"

#include "analysis/songs/four_complex.hpp"
#include "audio/core/parallel.hpp"
#include "audio/core/vectorised.hpp"

namespace acousma {
namespace {

// Both were set on the songs of docs/figures.md.
constexpr std::size_t pooled_bins = 25; // on either side, over which a part's pan is estimated: 260 Hz
constexpr float least_spread = 1e-4F;   // added to the diagonal of each covariance

/// A real covariance of mid and side, for each part.
struct PartCovariances {
    FourFloats mid{};
    FourFloats side{};
    FourFloats cross{};

    void operator+=(const PartCovariances& other) {
        mid += other.mid;
        side += other.side;
        cross += other.cross;
    }
};

/// In each bin, summed over all frames and normalised to a trace of about 1.
ACOUSMA_VECTORISED std::vector<PartCovariances> part_covariances(const Table<PartsOfBin>& parts) {
    std::vector<PartCovariances> sums(parts.columns());
    for (std::size_t t = 0; t < parts.rows(); ++t)
        for (std::size_t bin = 0; bin < sums.size(); ++bin) {
            const auto mid = FourComplex::load(parts[t][bin].mid);
            const auto side = FourComplex::load(parts[t][bin].side);
            sums[bin] += {mid.powers(), side.powers(), mid.re * side.re + mid.im * side.im};
        }
    std::vector<PartCovariances> covariances(sums.size());
    for (std::size_t bin = 0; bin < sums.size(); ++bin) {
        PartCovariances sum;
        for (std::size_t near = bin - std::min(bin, pooled_bins);
             near <= bin + pooled_bins && near < sums.size(); ++near)
            sum += sums[near];
        const FourFloats scale = 1 / (sum.mid + sum.side + 1e-20F);
        covariances[bin] = {scale * sum.mid + least_spread, scale * sum.side + least_spread,
                            scale * sum.cross};
    }
    return covariances;
}

ACOUSMA_VECTORISED void correct_frame(std::span<const PartCovariances> covariances,
                                      std::span<PartsOfBin> bins) {
    for (std::size_t bin = 0; bin < bins.size(); ++bin) {
        const PartCovariances& r = covariances[bin];
        auto mid = FourComplex::load(bins[bin].mid);
        const auto side = FourComplex::load(bins[bin].side);
        FourFloats powers = mid.powers() + side.powers();
        const float total = sum_of_lanes(powers);
        if (total < 1e-20F)
            continue;
        powers /= total;
        // With C = sum v_k R_k, the Wiener filter v_k R_k C^-1 x is a share of the mid plus the term below,
        // which is zero if every part is centred. Only that term is added, since the network estimates the
        // share better.
        const float cross = sum_of_lanes(powers * r.cross);
        const float slope = cross / sum_of_lanes(powers * r.mid);
        const Complex unexplained =
            (side.sum() - slope * mid.sum()) / (sum_of_lanes(powers * r.side) - slope * cross);
        mid += FourComplex::times(powers * (r.cross - slope * r.mid), unexplained);
        mid.store(bins[bin].mid);
    }
}

} // namespace

void correct_for_pan(Table<PartsOfBin>& parts) {
    const std::vector<PartCovariances> covariances = part_covariances(parts);
    parallel_for(parts.rows(), [&](std::size_t t) { correct_frame(covariances, parts[t]); });
}

} // namespace acousma
