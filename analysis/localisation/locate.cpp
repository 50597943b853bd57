#include "analysis/localisation/locate.hpp"

#include "analysis/localisation/hypotheses.hpp"
#include "analysis/localisation/mixing_models.hpp"
#include "analysis/localisation/pair.hpp"
#include "analysis/localisation/readings.hpp"
#include "analysis/localisation/votes.hpp"

namespace acousma {
namespace {

using Votes = std::span<const Observation>;

/// Another kind of recording that is this probable is worth offering.
constexpr double doubtful_recording = 0.25;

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

std::vector<Degrees> pan_positions(const Survey& survey, Votes votes, std::optional<std::size_t> count) {
    const Hypotheses hypotheses(survey, votes, Recording::panned);
    std::vector<Degrees> azimuths =
        hypotheses.best(count ? *count : hypotheses.likely_count(most_sources_unasked));
    for (std::size_t k = 0; k < azimuths.size(); ++k)
        if (const Degrees exact = centred_on_votes(azimuths[k], votes);
            std::ranges::count_if(azimuths,
                                  [&](Degrees other) { return abs(other - exact) < Degrees{1.9}; }) <= 1 &&
            abs(exact - azimuths[k]) < Degrees{1.9})
            azimuths[k] = exact;
    return azimuths;
}

std::vector<Degrees> evenly_spread(std::size_t count, Recording recording) {
    std::vector<Degrees> azimuths;
    azimuths.reserve(count);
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

Localisation locate_spaced(MixingModels& models, const LocateOptions& options) {
    const std::size_t most = std::max(options.count.value_or(options.azimuths.size()), most_sources_unasked);
    const PairSources pair(models.scorer(), models.pair_cues(most),
                           options.count.value_or(models.of_pair().likely_count()));
    const Directions directions =
        options.azimuths.empty() ? pair.best(options.count) : pair.at(options.azimuths);
    return {directions, pair.histogram(directions), {}};
}

/// The channel fault has been removed from `votes`.
Localisation locate_by_azimuth(const Survey& survey, Votes votes, MixingModels& models, Recording recording,
                               const LocateOptions& options) {
    const Histogram histogram = histogram_of(survey, votes, recording);

    std::vector<Degrees> azimuths = options.azimuths;
    bool flanked = false;
    if (azimuths.empty()) {
        azimuths = votes.empty() ? evenly_spread(options.count.value_or(1), recording)
                   : recording == Recording::panned
                       ? pan_positions(survey, votes, options.count)
                       : models.head_azimuths(options.count.value_or(models.of_head().likely_count()));
        flanked = !options.count && has_flanks(azimuths, histogram);
        std::ranges::sort(azimuths, std::greater());
    }
    return {{recording, azimuths}, histogram, {}, flanked};
}

Localisation locate_as(Recording recording, const Survey& survey, std::vector<Observation> votes,
                       MixingModels& models, const LocateOptions& options) {
    const ChannelCues fault = models.fault(recording);
    for (Observation& vote : votes)
        vote.direction = vote.direction.turned(std::polar(1.0, -fault.phase(survey.hz(vote.bin))));
    Localisation found = recording == Recording::spaced
                             ? locate_spaced(models, options)
                             : locate_by_azimuth(survey, votes, models, recording, options);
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

} // namespace

Readings readings_of(const Evidence& evidence, const LocateOptions& options) {
    const std::vector<Observation> votes = draw_votes(evidence.peaks);
    // Silence is read as if it had one sound in the middle.
    const Survey middle{evidence.peaks.hz_per_bin, 16, {{8, Covariance::of(1, 1).normalised(), 0, 1}}};
    const Evidence stand_in{middle, middle};
    MixingModels models(votes.empty() ? stand_in : evidence, votes.empty() ? middle.observations : votes,
                        options.count.value_or(options.azimuths.size()));
    std::vector<double> probabilities = options.recording ? std::vector{0.0} : models.probabilities();
    const auto likeliest = [&] {
        return static_cast<Recording>(std::ranges::max_element(probabilities) - probabilities.begin());
    };
    const Recording recording = options.recording.value_or(likeliest());
    Readings readings{locate_as(recording, evidence.peaks, votes, models, options)};

    *std::ranges::max_element(probabilities) = 0;
    if (std::ranges::max(probabilities) > doubtful_recording)
        readings.rival = {likeliest(), options.count};
    else if (recording != Recording::panned && !options.count && options.azimuths.empty() && !votes.empty())
        if (const auto count =
                (recording == Recording::spaced ? models.of_pair() : models.of_head()).rival_count())
            readings.rival = {recording, count};
    return readings;
}

Localisation locate(const Survey& survey, const LocateOptions& options) {
    return readings_of({survey, survey}, options).found;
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
