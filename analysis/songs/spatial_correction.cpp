#include "analysis/songs/spatial_correction.hpp"

#include "audio/core/parallel.hpp"
#include "audio/core/units.hpp"

namespace acousma {
namespace {

// Both were set on the songs of docs/figures.md.
constexpr std::size_t pooled_bins = 25; // on either side, over which a part's pan is estimated: 260 Hz
constexpr float least_spread = 1e-4F;   // added to the diagonal of each covariance

/// A real covariance of mid and side.
struct MidSideCovariance {
    float mid = 0;
    float side = 0;
    float cross = 0;

    void add(const MidSideCovariance& other, float weight = 1) {
        mid += weight * other.mid;
        side += weight * other.side;
        cross += weight * other.cross;
    }
};

using PartCovariances = std::array<MidSideCovariance, part_count>;

/// Each part's covariance in each bin, summed over all frames and normalised to a trace of about 1.
std::vector<PartCovariances> part_covariances(const Table<PartsOfBin>& parts) {
    std::vector<PartCovariances> sums(parts.columns());
    for (std::size_t t = 0; t < parts.rows(); ++t)
        for (std::size_t bin = 0; bin < sums.size(); ++bin)
            for (std::size_t k = 0; k < part_count; ++k) {
                const Complex mid = parts[t][bin].mid[k];
                const Complex side = parts[t][bin].side[k];
                sums[bin][k].add({std::norm(mid), std::norm(side), (mid * std::conj(side)).real()});
            }
    std::vector<PartCovariances> covariances(sums.size());
    for (std::size_t bin = 0; bin < sums.size(); ++bin)
        for (std::size_t k = 0; k < part_count; ++k) {
            MidSideCovariance sum;
            for (std::size_t near = bin - std::min(bin, pooled_bins);
                 near <= bin + pooled_bins && near < sums.size(); ++near)
                sum.add(sums[near][k]);
            covariances[bin][k] = {least_spread, least_spread, 0};
            covariances[bin][k].add(sum, 1 / (sum.mid + sum.side + 1e-20F));
        }
    return covariances;
}

void correct_bin(const PartCovariances& covariances, PartsOfBin& bin) {
    std::array<float, part_count> powers{};
    float total = 0;
    Complex mid;
    Complex side;
    for (std::size_t k = 0; k < part_count; ++k) {
        powers[k] = std::norm(bin.mid[k]) + std::norm(bin.side[k]);
        total += powers[k];
        mid += bin.mid[k];
        side += bin.side[k];
    }
    if (total < 1e-20F)
        return;
    MidSideCovariance mix;
    for (std::size_t k = 0; k < part_count; ++k) {
        powers[k] /= total;
        mix.add(covariances[k], powers[k]);
    }
    // With C = sum v_k R_k, the Wiener filter v_k R_k C^-1 x is a share of the mid plus the term below, which
    // is zero if every part is centred. Only that term is added, since the network estimates the share
    // better.
    const float slope = mix.cross / mix.mid;
    const Complex unexplained = (side - slope * mid) / (mix.side - slope * mix.cross);
    for (std::size_t k = 0; k < part_count; ++k)
        bin.mid[k] += powers[k] * (covariances[k].cross - slope * covariances[k].mid) * unexplained;
}

} // namespace

void correct_for_pan(Table<PartsOfBin>& parts) {
    const std::vector<PartCovariances> covariances = part_covariances(parts);
    parallel_for(parts.rows(), [&](std::size_t t) {
        for (std::size_t bin = 0; bin < covariances.size(); ++bin)
            correct_bin(covariances[bin], parts[t][bin]);
    });
}

} // namespace acousma
