#include "analysis/localisation/technique.hpp"

#include "analysis/localisation/pair.hpp"
#include "spatial/head/head_model.hpp"

namespace acousma {
namespace {

constexpr std::size_t sources_offered = 4;
constexpr Seconds longest_skew{250e-6}; // a larger one is taken for the delay of a spaced pair

// Margins in the mean score, for the freer explanation to win by. They lie between what right and
// wrong ones reached on 124 mixes of all kinds (tests/bench/make_corpus.py and the corpus).
constexpr double margin_over_desk = 0.1; // for a head; a pair, with two freedoms to a source, needs it twice
constexpr double margin_over_head = 0.08;
constexpr double margin_for_fault = 0.03;

double fit_of(Ballot ballot, std::span<const Ballot::Scores> candidates) {
    double fit = 0;
    for (std::size_t k = 0; k < sources_offered; ++k)
        fit += ballot.accept(candidates[ballot.best_of(candidates)]);
    return fit;
}

double fit_of_desk(const Ballot& ballot) {
    std::vector<Ballot::Scores> candidates;
    for (int step = 0; step <= 90; ++step) {
        const double angle = pi * step / 90;
        const Ballot::Point point{static_cast<float>(std::cos(angle)), static_cast<float>(std::sin(angle)),
                                  0};
        candidates.push_back(ballot.scores([&](std::size_t) { return point; }));
    }
    return fit_of(ballot, candidates);
}

double fit_of_head(const Ballot& ballot) {
    std::vector<HeadCues> heads(ballot.frequencies().size());
    std::ranges::transform(ballot.frequencies(), heads.begin(), head_cues);
    std::vector<Ballot::Scores> candidates;
    for (int step = -30; step <= 30; ++step)
        candidates.push_back(ballot.scores([&, sine = step / 30.0](std::size_t v) {
            return Ballot::Point::of({heads[v].level_db(sine)}, heads[v].phase(sine));
        }));
    return fit_of(ballot, candidates);
}

/// The mean score of the votes' phases alone, if all sources had these cues.
double phase_fit(const Ballot& ballot, const ChannelCues& cues) {
    double sum = 0;
    for (std::size_t v = 0; v < ballot.points().size(); ++v) {
        const Ballot::Point& vote = ballot.points()[v];
        const auto cross = std::polar(std::sqrt(std::max(1 - square(vote.leaning), 0.0F)),
                                      static_cast<float>(cues.phase(ballot.frequencies()[v])));
        sum += Ballot::score(vote, {vote.leaning, cross.real(), cross.imag()});
    }
    return sum / static_cast<double>(ballot.points().size());
}

/// The best of 2 * `steps` + 1 delays within `reach` of `start`'s.
ChannelCues best_delay(const Ballot& ballot, const ChannelCues& start, Seconds reach, int steps) {
    ChannelCues best = start;
    double best_fit = phase_fit(ballot, start);
    for (int step = -steps; step <= steps; ++step) {
        const ChannelCues tried{
            start.delay + reach * (static_cast<double>(step) / steps), {}, start.inverted};
        if (const double fit = phase_fit(ballot, tried); fit > best_fit) {
            best = tried;
            best_fit = fit;
        }
    }
    return best;
}

/// The strongest source decides, at whatever delay it has.
bool is_inverted(const Ballot& ballot) {
    if (phase_fit(ballot, {}) > 0.6) // most are in phase already
        return false;
    const auto fit = [&](bool inverted) {
        return phase_fit(ballot, best_delay(ballot, {.inverted = inverted}, longest_pair_delay, 75));
    };
    return fit(true) > fit(false) + 2 * margin_for_fault;
}

Seconds skew_of(const Ballot& ballot) {
    const ChannelCues skewed =
        best_delay(ballot, best_delay(ballot, {}, longest_skew, 12), longest_skew * (1.0 / 12), 10);
    return phase_fit(ballot, skewed) > phase_fit(ballot, {}) + margin_for_fault ? skewed.delay : Seconds();
}

} // namespace

Technique technique_of(const Survey& survey, std::span<const Observation> votes,
                       std::optional<Recording> known) {
    if (votes.empty())
        return {known.value_or(Recording::panned)};
    const ChannelCues polarity{.inverted = is_inverted(Ballot(survey, votes))};
    if (known.value_or(Recording::panned) != Recording::panned)
        return {*known, polarity};
    const Ballot ballot(survey, votes, polarity);
    const Technique desk{Recording::panned, {skew_of(ballot), {}, polarity.inverted}};
    const double by_desk = fit_of_desk(Ballot(survey, votes, desk.fault));
    if (known || by_desk > 1 - margin_over_desk) // nothing could win from there
        return desk;

    const double by_head = fit_of_head(ballot);
    const double by_pair = PairSources(ballot, sources_offered).fit(sources_offered);
    // A skew is a freedom that a head lacks, and half of a pair's.
    const bool skewed = desk.fault.delay != Seconds();
    const bool head_wins = by_head > by_desk + (skewed ? -margin_for_fault : margin_over_desk);
    const bool pair_wins = by_pair > by_desk + (skewed ? margin_for_fault : 2 * margin_over_desk);
    if (pair_wins && (!head_wins || by_pair > by_head + margin_over_head))
        return {Recording::spaced, polarity};
    return head_wins ? Technique{Recording::binaural, polarity} : desk;
}

} // namespace acousma
