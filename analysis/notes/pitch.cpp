#include "analysis/notes/pitch.hpp"

#include "analysis/separation/kernels.hpp"
#include "audio/core/samples.hpp"

namespace acousma {
namespace {

constexpr double pitches_per_octave = 60;

double candidate_hz(PitchRange range, double step) {
    return range.lowest_hz * std::exp2(step / pitches_per_octave);
}

/// The harmonic template of each candidate pitch, as [bin][candidate], normalised to unit length.
Table<float> templates(std::size_t bins, double hz_per_bin, PitchRange range, std::size_t candidates) {
    Table<float> all(bins, candidates);
    std::vector<float> one(bins);
    for (std::size_t k = 0; k < candidates; ++k) {
        const double pitch = candidate_hz(range, static_cast<double>(k));
        for (std::size_t bin = 0; bin < bins; ++bin) {
            const double hz = static_cast<double>(bin) * hz_per_bin;
            // 8.4 makes each tooth a Gaussian. It widens with frequency here, as a moving partial does,
            // and the comb's mean is taken off, so that noise matches no pitch.
            const double width = std::hypot(hz_per_bin, 0.006 * hz);
            const double tooth =
                std::exp(-square((hz - pitch * std::max(1.0, std::round(hz / pitch))) / width) / 2);
            const double slope =
                1 / (1 + hz / (6 * pitch)); // in place of 8.5's, which suits one register only
            const double resolved = smooth_step(2 - 5 * width / pitch);
            one[bin] =
                hz < pitch / 2 ? 0 : static_cast<float>((tooth - 2.5 * width / pitch) * slope * resolved);
        }
        const auto scale = static_cast<float>(1 / std::sqrt(energy(one) + 1e-12));
        for (std::size_t bin = 0; bin < bins; ++bin)
            all[bin][k] = one[bin] * scale;
    }
    return all;
}

/// The Viterbi search. A glide costs a little for each step, and a leap of any size costs a fixed amount.
std::vector<std::size_t> smoothest_path(const Table<float>& salience, std::size_t frames) {
    constexpr float step_cost = 0.012F;
    constexpr float leap_cost = 0.3F;
    Table<float> best = salience;
    for (std::size_t t = 1; t < frames; ++t) {
        std::vector<float> reach(best[t - 1].begin(), best[t - 1].end());
        const float leap = std::ranges::max(reach) - leap_cost;
        for (std::size_t k = 1; k < reach.size(); ++k)
            reach[k] = std::max(reach[k], reach[k - 1] - step_cost);
        for (std::size_t k = reach.size() - 1; k-- > 0;)
            reach[k] = std::max(reach[k], reach[k + 1] - step_cost);
        for (std::size_t k = 0; k < reach.size(); ++k)
            best[t][k] += std::max(reach[k], leap) - leap;
    }
    std::vector<std::size_t> path(frames);
    for (std::size_t t = frames; t-- > 0;) {
        for (std::size_t k = 0; k < best.columns() && t + 1 < frames; ++k)
            best[t][k] -= std::min(
                leap_cost, step_cost * std::abs(static_cast<float>(k) - static_cast<float>(path[t + 1])));
        path[t] = std::ranges::max_element(best[t]) - best[t].begin();
    }
    return path;
}

} // namespace

std::vector<Pitch> track_pitch(const Table<float>& powers, std::size_t bins, double hz_per_bin,
                               PitchRange range) {
    const std::size_t candidates =
        rounded_up(std::lround(pitches_per_octave * std::log2(range.highest_hz / range.lowest_hz)),
                   matrix_column_multiple);
    // The spectra are compressed so that the upper harmonics count, and normalised so that the level does
    // not.
    Table<float> spectra(rounded_up(powers.rows(), matrix_row_multiple), bins);
    for (std::size_t t = 0; t < powers.rows(); ++t) {
        std::ranges::transform(powers[t].first(bins), spectra[t].begin(),
                               [](float power) { return std::pow(power, 0.35F); });
        const auto scale = static_cast<float>(1 / std::sqrt(energy(spectra[t]) + 1e-12));
        apply_ramp(scale, scale, spectra[t]);
    }
    Table<float> salience(spectra.rows(), candidates);
    const Table<float> combs = templates(bins, hz_per_bin, range, candidates);
    multiply({spectra.cells().data(), bins}, {combs.cells().data(), candidates},
             {salience.cells().data(), candidates}, {spectra.rows(), bins, candidates}, false);

    std::vector<Pitch> track;
    for (const std::size_t k : smoothest_path(salience, powers.rows())) {
        const auto row = salience[track.size()];
        const float below = row[std::max<std::size_t>(k, 1) - 1];
        const float above = row[std::min(k + 1, candidates - 1)];
        const float bend = std::max(2 * row[k] - below - above, 1e-6F);
        track.push_back({candidate_hz(range, static_cast<double>(k) +
                                                 std::clamp((above - below) / (2 * bend), -1.5F, 1.5F)),
                         row[k]});
    }
    return track;
}

} // namespace acousma
