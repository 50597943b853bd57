#include "analysis/localisation/mixing_models.hpp"

#include "analysis/localisation/pair.hpp"
#include "spatial/head/head_model.hpp"

namespace acousma {
namespace {

constexpr std::size_t sources_fitted = 4;
constexpr Seconds longest_skew{250e-6}; // a larger one is taken for the delay of a spaced pair

constexpr double margin_for_fault = 0.03; // in the mean score; tuned on 124 mixes of all kinds

/// No other model is tried if panning scores this well. Of 1,200 hard mixes of other kinds, 1% did.
constexpr double certainly_panned = 0.9;

#include "assets/localiser/networks.inc"

/// The scorer, once it has accepted the best few candidates.
DirectionScorer fitted(DirectionScorer scorer, std::span<const DirectionScorer::Scores> candidates) {
    for (std::size_t k = 0; k < sources_fitted; ++k)
        scorer.accept(candidates[scorer.best_of(candidates)]);
    return scorer;
}

/// The mean of a value over the votes in each of four bands.
void add_band_means(const DirectionScorer& scorer, const std::function<double(std::size_t)>& value,
                    Features& features) {
    constexpr std::array edges{300.0F, 900.0F, 2500.0F};
    std::array<double, edges.size() + 1> sums{};
    std::array<double, edges.size() + 1> counts{};
    double total = 0;
    for (std::size_t v = 0; v < scorer.points().size(); ++v) {
        const auto band = std::ranges::lower_bound(edges, scorer.frequencies()[v]) - edges.begin();
        sums[band] += value(v);
        counts[band] += 1;
        total += value(v);
    }
    const double mean = total / static_cast<double>(scorer.points().size());
    features.push_back(mean);
    for (std::size_t band = 0; band < sums.size(); ++band) // one with few votes leans to the mean of all
        features.push_back((sums[band] + 10 * mean) / (counts[band] + 10));
}

Features band_fits(const DirectionScorer& scorer) {
    Features fits;
    add_band_means(
        scorer, [&](std::size_t v) { return scorer.explained()[v]; }, fits);
    return fits;
}

DirectionScorer fit_of_panning(const DirectionScorer& scorer) {
    std::vector<DirectionScorer::Scores> candidates;
    for (int step = 0; step <= 90; ++step) {
        const double angle = pi * step / 90;
        const DirectionScorer::Point point{static_cast<float>(std::cos(angle)),
                                           static_cast<float>(std::sin(angle)), 0};
        candidates.push_back(scorer.scores([&](std::size_t) { return point; }));
    }
    return fitted(scorer, candidates);
}

DirectionScorer fit_of_pair(const DirectionScorer& scorer, const JudgedCandidates& found) {
    std::vector<DirectionScorer::Scores> candidates;
    candidates.reserve(found.entries.size());
    for (const JudgedCandidates::Entry& entry : found.entries)
        candidates.push_back(scores_of(scorer, PairGrid::cues(entry.candidate.place)));
    return fitted(scorer, candidates);
}

DirectionScorer fit_of_head(const DirectionScorer& scorer) {
    std::vector<HeadCues> heads(scorer.frequencies().size());
    std::ranges::transform(scorer.frequencies(), heads.begin(), head_cues);
    std::vector<DirectionScorer::Scores> candidates;
    for (int step = -30; step <= 30; ++step)
        candidates.push_back(scorer.scores([&, sine = step / 30.0](std::size_t v) {
            return DirectionScorer::Point::of({heads[v].level_db(sine)}, heads[v].phase(sine));
        }));
    return fitted(scorer, candidates);
}

/// The mean score of the votes' phases alone, if all sources had these cues.
double phase_fit(const DirectionScorer& scorer, const ChannelCues& cues) {
    double sum = 0;
    for (std::size_t v = 0; v < scorer.points().size(); ++v) {
        const DirectionScorer::Point& vote = scorer.points()[v];
        const auto cross = std::polar(std::sqrt(std::max(1 - square(vote.leaning), 0.0F)),
                                      static_cast<float>(cues.phase(scorer.frequencies()[v])));
        sum += DirectionScorer::score(vote, {vote.leaning, cross.real(), cross.imag()});
    }
    return sum / static_cast<double>(scorer.points().size());
}

/// The best of 2 * `steps` + 1 delays within `reach` of `start`'s.
ChannelCues best_delay(const DirectionScorer& scorer, const ChannelCues& start, Seconds reach, int steps) {
    ChannelCues best = start;
    double best_fit = phase_fit(scorer, start);
    for (int step = -steps; step <= steps; ++step) {
        const ChannelCues tried{
            start.delay + reach * (static_cast<double>(step) / steps), {}, start.inverted};
        if (const double fit = phase_fit(scorer, tried); fit > best_fit) {
            best = tried;
            best_fit = fit;
        }
    }
    return best;
}

/// Whether one channel's polarity is inverted. The strongest source decides, whatever its delay.
bool is_inverted(const DirectionScorer& scorer) {
    if (phase_fit(scorer, {}) > 0.6) // most are in phase already
        return false;
    const auto fit = [&](bool inverted) {
        return phase_fit(scorer, best_delay(scorer, {.inverted = inverted}, widest_pair_delay, 150));
    };
    return fit(true) > fit(false) + 2 * margin_for_fault;
}

Seconds skew_of(const DirectionScorer& scorer) {
    const ChannelCues skewed =
        best_delay(scorer, best_delay(scorer, {}, longest_skew, 12), longest_skew * (1.0 / 12), 10);
    return phase_fit(scorer, skewed) > phase_fit(scorer, {}) + margin_for_fault ? skewed.delay : Seconds();
}

double log_delay(const ChannelCues& cues) {
    return std::log(abs(cues.delay) / Seconds{0.001} + 0.03);
}

Features head_place_features(std::size_t place, std::span<const std::size_t> /*earlier*/) {
    return {abs(HeadGrid::azimuth(place)) / Degrees{90}};
}

/// A reflection's delay and level tend to disagree, or to be out of scale with the sources'.
Features pair_place_features(std::size_t place, std::span<const std::size_t> earlier) {
    const ChannelCues cues = PairGrid::cues(place);
    double longest = log_delay(earlier.empty() ? cues : ChannelCues());
    Decibels loudest;
    for (const std::size_t other : earlier.first(std::min<std::size_t>(earlier.size(), 2))) {
        longest = std::max(longest, log_delay(PairGrid::cues(other)));
        loudest = std::max(loudest, abs(PairGrid::cues(other).level));
    }
    const double level = cues.level / Decibels{10};
    return {log_delay(cues), longest, std::abs(level), loudest / Decibels{10},
            level * std::tanh(cues.delay / Seconds{100e-6})};
}

} // namespace

MixingModels::MixingModels(const Evidence& evidence, std::span<const Observation> votes, std::size_t count)
    : evidence_(&evidence), votes_(votes),
      count_(count), polarity_{.inverted = is_inverted(DirectionScorer(evidence.peaks, votes))} {}

ChannelCues MixingModels::fault(Recording recording) {
    if (recording != Recording::panned)
        return polarity_;
    if (!skew_)
        skew_ = skew_of(DirectionScorer(evidence_->peaks, votes_, polarity_));
    return {*skew_, {}, polarity_.inverted};
}

const TimedVotes& MixingModels::timed() {
    if (timed_)
        return *timed_;
    TimedVotes& drawn = timed_.emplace(draw_votes(*evidence_));
    for (Observation& vote : drawn.votes)
        vote.direction = vote.direction.turned(polarity_.inverted ? -1 : 1);
    return drawn;
}

const DirectionScorer& MixingModels::scorer() {
    return scorer_ ? *scorer_ : scorer_.emplace(evidence_->peaks, timed().votes);
}

const JudgedCandidates& MixingModels::of_head() {
    return of_head_ ? *of_head_
                    : of_head_.emplace(head_grid_.emplace(evidence_->peaks, timed().votes), timed(),
                                       evidence_->peaks.hz_per_bin, count_, head_place_features,
                                       Perceptron{2, head_weights});
}

const JudgedCandidates& MixingModels::of_pair() {
    return of_pair_ ? *of_pair_
                    : of_pair_.emplace(PairGrid(scorer()), timed(), evidence_->peaks.hz_per_bin, count_,
                                       pair_place_features, Perceptron{2, pair_weights});
}

std::vector<Degrees> MixingModels::head_azimuths(std::size_t count) {
    std::vector<std::size_t> places = of_head().likeliest_places(count);
    if (head_grid_)
        settle(*head_grid_, places);
    std::vector<Degrees> azimuths(count);
    std::ranges::transform(places, azimuths.begin(), HeadGrid::azimuth);
    return azimuths;
}

std::vector<ChannelCues> MixingModels::pair_cues(std::size_t count) {
    std::vector<ChannelCues> cues(count);
    std::ranges::transform(of_pair().likeliest_places(count), cues.begin(), PairGrid::cues);
    return cues;
}

Features MixingModels::features() {
    const DirectionScorer& all = scorer();
    const ChannelCues skew{fault(Recording::panned).delay};
    Features features{skew.delay == Seconds() ? 0.0 : 1.0, abs(skew.delay) / longest_skew};
    for (const DirectionScorer& fit : {fit_of_panning(DirectionScorer(evidence_->peaks, timed().votes, skew)),
                                       fit_of_head(all), fit_of_pair(all, of_pair())})
        std::ranges::copy(band_fits(fit), std::back_inserter(features));
    add_band_means(
        all, [&](std::size_t v) { return std::abs(all.points()[v].leaning); }, features);
    add_band_means(
        all, [&](std::size_t v) { return std::log(std::abs(all.points()[v].in_quadrature) + 0.003); },
        features);
    for (const JudgedCandidates* model : {&of_head(), &of_pair()})
        for (const std::size_t k : {0, 1, 2, 5})
            features.push_back(std::log(model->entries[k].candidate.gain + 1e-3));
    for (const JudgedCandidates::Entry& entry : std::span(of_pair().entries).first(3)) {
        const ChannelCues cues = PairGrid::cues(entry.candidate.place);
        features.insert(features.end(), {log_delay(cues), log_delay({cues.delay - skew.delay}),
                                         abs(cues.level) / Decibels{10}});
    }
    return features;
}

std::vector<double> MixingModels::probabilities() {
    if (band_fits(fit_of_panning(DirectionScorer(evidence_->peaks, votes_, fault(Recording::panned))))
            .front() > certainly_panned)
        return {1, 0, 0};
    return Perceptron{3, recording_weights}.probabilities(features());
}

} // namespace acousma
