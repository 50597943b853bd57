#include "analysis/localisation/locate.hpp"

#include "analysis/localisation/hypotheses.hpp"
#include "analysis/localisation/mixing_model.hpp"
#include "analysis/localisation/pair.hpp"
#include "analysis/localisation/votes.hpp"

namespace acousma {
namespace {

using Votes = std::span<const Observation>;

Degrees gap_to_nearest(Degrees azimuth, std::span<const Degrees> others) {
    Degrees gap{180};
    for (const Degrees other : others)
        gap = std::min(gap, abs(azimuth - other));
    return gap;
}

/// Moves to the nearest maximum of the votes' density (mean shift), which is more precise than the grid. If
/// there is no maximum nearby, it returns `start`.
Degrees centred_on_votes(Degrees start, Votes votes) {
    Degrees azimuth = start;
    for (const double width :
         {0.04, 0.03, 0.02, 0.015, 0.01, 0.01, 0.006, 0.006, 0.006}) { // radians of pan angle
        const auto [left, right] = pan_gains(azimuth);
        const Covariance panned = Covariance::of(left, right);
        Covariance sum = panned * 1e-9;
        for (const Observation& vote : votes)
            sum += vote.direction *
                   std::exp((trace_of_product(vote.direction, panned) - 1) / (2 * square(width)));
        const double angle = std::atan2(2 * std::max(sum.cross.real(), 0.0), sum.left - sum.right) / 2;
        azimuth = pan_azimuth(std::cos(angle), std::sin(angle));
    }
    return abs(azimuth - start) < Degrees{2.5} ? azimuth : start;
}

/// Amplitude panning puts a dry source at one exact position, so each makes a sharp peak among the votes
/// whose channels are in phase.
std::vector<HistogramPeak> peaks_in_phase(const Survey& survey, Votes votes) {
    std::vector<Observation> in_phase;
    for (const Observation& vote : votes)
        if (std::abs(vote.direction.cross.imag()) < 0.02 && vote.direction.cross.real() > -0.02)
            in_phase.push_back(vote);
    return peaks_of(histogram_of(survey, in_phase, Recording::panned).smoothed({0.6}));
}

/// A produced record has wide, reverberant parts, which leave many votes outside the outermost source.
bool has_flanks(std::span<const Degrees> azimuths, const Histogram& histogram) {
    const auto [rightmost, leftmost] = std::ranges::minmax(azimuths);
    std::array<double, 2> weights{};
    for (std::size_t cell = 0; cell < Histogram::cells; ++cell) {
        weights[0] += histogram.azimuth(cell) > leftmost + Degrees{5} ? histogram.weights[cell] : 0;
        weights[1] += histogram.azimuth(cell) < rightmost - Degrees{5} ? histogram.weights[cell] : 0;
    }
    return std::ranges::max(weights) > 0.06;
}

std::vector<Degrees> best_azimuths(const Survey& survey, Votes votes, Recording recording,
                                   std::optional<std::size_t> count) {
    const Hypotheses hypotheses(survey, votes, recording);
    std::vector<Degrees> azimuths =
        hypotheses.best(count ? *count : hypotheses.likely_count(most_sources_unasked));
    for (std::size_t k = 0; k < azimuths.size() && recording == Recording::panned; ++k)
        if (const Degrees exact = centred_on_votes(azimuths[k], votes);
            std::ranges::count_if(azimuths,
                                  [&](Degrees other) { return abs(other - exact) < Degrees{1.9}; }) <= 1 &&
            abs(exact - azimuths[k]) < Degrees{1.9})
            azimuths[k] = exact;
    return azimuths;
}

std::vector<Degrees> evenly_spread(std::size_t count, Recording recording) {
    std::vector<Degrees> azimuths;
    for (std::size_t k = 0; k < count; ++k)
        azimuths.push_back(widest_azimuth(recording) *
                           (static_cast<double>(2 * k + 1) / static_cast<double>(count) - 1));
    return azimuths;
}

/// Whether a fifth of the votes lie near a source. If not, as when two noises share every bin, their scatter
/// is no evidence of reverberation. The share is 0.7 or more in studio mixes, and 0.04 for two noises.
bool ever_alone(std::span<const Degrees> azimuths, Votes votes) {
    const auto near = std::ranges::count_if(votes, [&](const Observation& vote) {
        return std::ranges::any_of(azimuths, [&](Degrees azimuth) {
            const auto [left, right] = pan_gains(azimuth);
            return trace_of_product(vote.direction, Covariance::of(left, right)) > 0.98;
        });
    });
    return 5 * near > std::ssize(votes);
}

// These two take votes from which the channel fault has been removed. The caller fits the mixture and the
// scatter.

Localisation locate_spaced(const Survey& survey, Votes votes, const LocateOptions& options) {
    const std::vector<Observation> some{{.bin = 1, .direction = Covariance::of(1, 1).normalised()}};
    const PairSources pair(DirectionScorer(survey, votes.empty() ? some : votes),
                           std::max(options.count.value_or(options.azimuths.size()), most_sources_unasked));
    const Directions directions =
        options.azimuths.empty() ? pair.best(options.count) : pair.at(options.azimuths);
    return {directions, pair.histogram(directions), {}};
}

Localisation locate_by_azimuth(const Survey& survey, Votes votes, Recording recording,
                               const LocateOptions& options) {
    const Histogram histogram = histogram_of(survey, votes, recording);

    std::vector<Degrees> azimuths = options.azimuths;
    bool flanked = false;
    if (azimuths.empty()) {
        azimuths = votes.empty() ? evenly_spread(options.count.value_or(1), recording)
                                 : best_azimuths(survey, votes, recording, options.count);
        flanked = !options.count && has_flanks(azimuths, histogram);
        std::ranges::sort(azimuths, std::greater());
    }
    return {{recording, azimuths}, histogram, {}, flanked};
}

} // namespace

Localisation locate(const Survey& survey, const LocateOptions& options) {
    std::vector<Observation> votes = draw_votes(survey);
    const auto [recording, fault] = fit_mixing_model(survey, votes, options.recording);
    for (Observation& vote : votes)
        vote.direction = vote.direction.turned(std::polar(1.0, -fault.phase(survey.hz(vote.bin))));
    Localisation found = recording == Recording::spaced
                             ? locate_spaced(survey, votes, options)
                             : locate_by_azimuth(survey, votes, recording, options);
    Directions& directions = found.directions;
    directions.scatter = scatter_of(directions, survey, votes);
    directions.fault = fault;
    found.produced = recording == Recording::panned && (found.produced || directions.scatter > 0.002);
    // Heads unlike the mean one scatter the votes by up to 0.14 with no room at all.
    directions.reverberant =
        found.produced || directions.scatter > (recording == Recording::binaural ? 0.15 : 0.02);
    if (recording == Recording::panned && directions.size() <= 2) {
        directions.scatter = 0; // two channels solve for two sources exactly
        directions.reverberant = directions.reverberant && ever_alone(directions.azimuths, votes);
    }
    found.mixture = fit_mixture(found.histogram, directions.azimuths, found.histogram.widest * 0.05);
    return found;
}

std::vector<Degrees> prominent_places(const Survey& survey) {
    // The notes of a stereo piano or pad make peaks too, but those are many, low and close together. These
    // limits were tuned on the songs and studio mixes of docs/figures.md.
    constexpr double least_weight = 0.12;
    constexpr double least_prominence = 3;
    constexpr Degrees least_gap{8};
    const std::vector<Observation> votes = draw_votes(survey);
    std::vector<Degrees> places;
    for (const HistogramPeak& peak : peaks_in_phase(survey, votes))
        if (peak.weight > least_weight && peak.height > least_prominence * peak.saddle &&
            gap_to_nearest(peak.azimuth, places) > least_gap)
            places.push_back(centred_on_votes(peak.azimuth, votes));
    return places;
}

} // namespace acousma
