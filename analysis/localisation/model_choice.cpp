#include "analysis/localisation/mixing_model.hpp"

#include "analysis/localisation/pair.hpp"
#include "spatial/head/head_model.hpp"

namespace acousma {
namespace {

constexpr std::size_t sources_fitted = 4;
constexpr Seconds longest_skew{250e-6}; // a larger one is taken for the delay of a spaced pair

// A model with more free parameters must win by these margins in the mean score. They lie between the scores
// of right and wrong models on 124 mixes of all kinds (tests/bench/make_corpus.py and the corpus).
constexpr double margin_over_panning =
    0.1; // for a head; a spaced pair has two parameters per source, and needs twice this
constexpr double margin_over_head = 0.08;
constexpr double margin_for_fault = 0.03;

double fit_of(DirectionScorer scorer, std::span<const DirectionScorer::Scores> candidates) {
    double fit = 0;
    for (std::size_t k = 0; k < sources_fitted; ++k)
        fit += scorer.accept(candidates[scorer.best_of(candidates)]);
    return fit;
}

double fit_of_panning(const DirectionScorer& scorer) {
    std::vector<DirectionScorer::Scores> candidates;
    for (int step = 0; step <= 90; ++step) {
        const double angle = pi * step / 90;
        const DirectionScorer::Point point{static_cast<float>(std::cos(angle)),
                                           static_cast<float>(std::sin(angle)), 0};
        candidates.push_back(scorer.scores([&](std::size_t) { return point; }));
    }
    return fit_of(scorer, candidates);
}

double fit_of_head(const DirectionScorer& scorer) {
    std::vector<HeadCues> heads(scorer.frequencies().size());
    std::ranges::transform(scorer.frequencies(), heads.begin(), head_cues);
    std::vector<DirectionScorer::Scores> candidates;
    for (int step = -30; step <= 30; ++step)
        candidates.push_back(scorer.scores([&, sine = step / 30.0](std::size_t v) {
            return DirectionScorer::Point::of({heads[v].level_db(sine)}, heads[v].phase(sine));
        }));
    return fit_of(scorer, candidates);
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
        return phase_fit(scorer, best_delay(scorer, {.inverted = inverted}, longest_pair_delay, 75));
    };
    return fit(true) > fit(false) + 2 * margin_for_fault;
}

Seconds skew_of(const DirectionScorer& scorer) {
    const ChannelCues skewed =
        best_delay(scorer, best_delay(scorer, {}, longest_skew, 12), longest_skew * (1.0 / 12), 10);
    return phase_fit(scorer, skewed) > phase_fit(scorer, {}) + margin_for_fault ? skewed.delay : Seconds();
}

} // namespace

MixingModel fit_mixing_model(const Survey& survey, std::span<const Observation> votes,
                             std::optional<Recording> known) {
    if (votes.empty())
        return {known.value_or(Recording::panned)};
    const ChannelCues polarity{.inverted = is_inverted(DirectionScorer(survey, votes))};
    if (known.value_or(Recording::panned) != Recording::panned)
        return {*known, polarity};
    const DirectionScorer scorer(survey, votes, polarity);
    const MixingModel panned{Recording::panned, {skew_of(scorer), {}, polarity.inverted}};
    const double by_panning = fit_of_panning(DirectionScorer(survey, votes, panned.fault));
    if (known || by_panning > 1 - margin_over_panning) // no other model could win by its margin
        return panned;

    const double by_head = fit_of_head(scorer);
    const double by_pair = PairSources(scorer, sources_fitted).fit(sources_fitted);
    // A delay between the channels gives panning one more free parameter, so the margins are then smaller.
    const bool skewed = panned.fault.delay != Seconds();
    const bool head_wins = by_head > by_panning + (skewed ? -margin_for_fault : margin_over_panning);
    const bool pair_wins = by_pair > by_panning + (skewed ? margin_for_fault : 2 * margin_over_panning);
    if (pair_wins && (!head_wins || by_pair > by_head + margin_over_head))
        return {Recording::spaced, polarity};
    return head_wins ? MixingModel{Recording::binaural, polarity} : panned;
}

} // namespace acousma
