#include "analysis/localisation/locate.hpp"

#include "analysis/localisation/hypotheses.hpp"
#include "analysis/localisation/pair.hpp"
#include "analysis/localisation/technique.hpp"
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

/// Climbs to the nearest maximum of the votes' density, which is finer than any grid. A source on a
/// slope, where there is no maximum nearby, stays where it is.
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

/// A desk puts a dry source at one exact place, so each is a sharp peak among the votes in phase.
std::vector<HistogramPeak> peaks_in_phase(const Survey& survey, Votes votes) {
    std::vector<Observation> in_phase;
    for (const Observation& vote : votes)
        if (std::abs(vote.direction.cross.imag()) < 0.02 && vote.direction.cross.real() > -0.02)
            in_phase.push_back(vote);
    return peaks_of(histogram_of(survey, in_phase, Recording::panned).smoothed({0.6}));
}

/// Adds the peaks that hold `least_weight` of the votes in phase, the weightiest first, up to `most`.
void add_peaks(std::vector<Degrees>& azimuths, const Survey& survey, Votes votes, double least_weight,
               std::size_t most) {
    for (const HistogramPeak& peak : peaks_in_phase(survey, votes)) {
        if (azimuths.size() == most || peak.weight < least_weight || peak.height < 2 * peak.saddle)
            continue;
        const Degrees azimuth = centred_on_votes(peak.azimuth, votes);
        if (gap_to_nearest(azimuth, azimuths) > Degrees{2.5})
            azimuths.push_back(azimuth);
    }
}

/// A produced record has wide, reverberant parts that make no peak. Where many votes lie outside the
/// outermost source, that flank becomes a source of its own.
void add_flanks(std::vector<Degrees>& azimuths, const Histogram& histogram) {
    const auto [rightmost, leftmost] = std::ranges::minmax(azimuths);
    for (const double side : {1.0, -1.0}) {
        const Degrees edge = (side > 0 ? leftmost : -rightmost) + Degrees{5};
        double weight = 0;
        double moment = 0;
        for (std::size_t cell = 0; cell < Histogram::cells; ++cell)
            if (histogram.azimuth(cell) * side > edge) {
                weight += histogram.weights[cell];
                moment += histogram.weights[cell] * histogram.azimuth(cell).value;
            }
        if (weight > 0.06 && azimuths.size() < most_sources_unasked)
            azimuths.push_back({moment / weight});
    }
}

/// The azimuth at which one more source brings the votes nearest to a source.
Degrees best_gap(std::span<const Degrees> azimuths, const Histogram& histogram) {
    std::vector<double> gaps;
    for (std::size_t cell = 0; cell < Histogram::cells; ++cell)
        gaps.push_back(gap_to_nearest(histogram.azimuth(cell), azimuths).value);
    std::vector<double> gains(Histogram::cells);
    for (std::size_t place = 0; place < Histogram::cells; ++place)
        for (std::size_t cell = 0; cell < Histogram::cells; ++cell) {
            const double gap = abs(histogram.azimuth(cell) - histogram.azimuth(place)).value;
            gains[place] += (histogram.weights[cell] + 1e-6) * std::max(0.0, gaps[cell] - gap);
        }
    return histogram.azimuth(std::ranges::max_element(gains) - gains.begin());
}

std::vector<Degrees> find_panned(const Survey& survey, Votes votes, const Histogram& histogram,
                                 std::optional<std::size_t> count) {
    // Told that a source is there, we accept far less evidence for it.
    std::vector<Degrees> azimuths;
    add_peaks(azimuths, survey, votes, count ? 0.002 : 0.015, count.value_or(most_sources_unasked));
    if (azimuths.empty())
        azimuths.push_back(best_gap({}, histogram));
    while (azimuths.size() < count.value_or(0))
        azimuths.push_back(best_gap(azimuths, histogram));
    return azimuths;
}

std::vector<Degrees> find_binaural(const Survey& survey, Votes votes, std::optional<std::size_t> count) {
    const Hypotheses hypotheses(survey, votes);
    return hypotheses.best(count ? *count : hypotheses.likely_count(most_sources_unasked));
}

std::vector<Degrees> evenly_spread(std::size_t count, Recording recording) {
    std::vector<Degrees> azimuths;
    for (std::size_t k = 0; k < count; ++k)
        azimuths.push_back(widest_azimuth(recording) *
                           (static_cast<double>(2 * k + 1) / static_cast<double>(count) - 1));
    return azimuths;
}

/// Whether a fair share of the votes lie near a source. If none do, as when two noises share every bin, what
/// scatters them cannot be told to be reverberation. Studio mixes have 0.7 or more, and two noises 0.04.
bool ever_alone(std::span<const Degrees> azimuths, Votes votes) {
    const auto near = std::ranges::count_if(votes, [&](const Observation& vote) {
        return std::ranges::any_of(azimuths, [&](Degrees azimuth) {
            const auto [left, right] = pan_gains(azimuth);
            return trace_of_product(vote.direction, Covariance::of(left, right)) > 0.98;
        });
    });
    return 5 * near > std::ssize(votes);
}

// These two take votes that have no fault, and leave the mixture and the scatter to be fitted.

Localisation locate_before_pair(const Survey& survey, Votes votes, const LocateOptions& options) {
    const std::vector<Observation> some{{.bin = 1, .direction = Covariance::of(1, 1).normalised()}};
    const PairSources pair(Ballot(survey, votes.empty() ? some : votes),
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
        if (votes.empty())
            azimuths = evenly_spread(options.count.value_or(1), recording);
        else if (recording == Recording::panned)
            azimuths = find_panned(survey, votes, histogram, options.count);
        else
            azimuths = find_binaural(survey, votes, options.count);
        const std::size_t peaks = azimuths.size();
        if (recording == Recording::panned && !options.count)
            add_flanks(azimuths, histogram);
        flanked = azimuths.size() > peaks;
        std::ranges::sort(azimuths, std::greater());
    }
    return {{recording, azimuths}, histogram, {}, flanked};
}

} // namespace

Localisation locate(const Survey& survey, const LocateOptions& options) {
    std::vector<Observation> votes = draw_votes(survey);
    const auto [recording, fault] = technique_of(survey, votes, options.recording);
    for (Observation& vote : votes)
        vote.direction = vote.direction.turned(std::polar(1.0, -fault.phase(survey.hz(vote.bin))));
    Localisation found = recording == Recording::spaced
                             ? locate_before_pair(survey, votes, options)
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
    // The notes of a stereo piano or pad make peaks too, but many, low and close together. Set on the songs
    // and studio mixes of docs/figures.md.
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
