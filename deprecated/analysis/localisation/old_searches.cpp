// The released ways to the localiser's searches, which have no onsets to go by.

#include "analysis/localisation/grids.hpp"
#include "analysis/localisation/locate.hpp"
#include "analysis/localisation/mixing_model.hpp"
#include "analysis/localisation/pair.hpp"
#include "analysis/localisation/support.hpp"

namespace acousma {

MixingModel fit_mixing_model(const Survey& survey, std::span<const Observation> votes,
                             std::optional<Recording> known) {
    const Directions found =
        locate({survey.hz_per_bin, survey.bins, {votes.begin(), votes.end()}}, {known}).directions;
    return {found.recording, found.fault};
}

PairSources::PairSources(DirectionScorer scorer, std::size_t most) : scorer_(std::move(scorer)) {
    std::vector<ChannelCues> cues;
    std::vector<double> gains;
    for (const SourceCandidate& candidate : find_candidates(PairGrid(scorer_), most + 2)) {
        cues.push_back(PairGrid::cues(candidate.place));
        gains.push_back(candidate.gain);
    }
    *this = PairSources(scorer_, cues, supported_count(gains));
}

} // namespace acousma
