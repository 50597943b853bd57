#pragma once

#include "analysis/localisation/grids.hpp"
#include "analysis/localisation/source_count.hpp"

namespace acousma {

/// Three mixing models are fitted to a recording: amplitude panning, a head, and spaced microphones. Each is
/// fitted only when it is first asked about.
class MixingModels {
public:
    /// `votes` are those of the peaks, and must not be empty. It looks for at least `count` sources.
    MixingModels(const Evidence& evidence, std::span<const Observation> votes, std::size_t count);

    /// The error between the channels. A delay is detected only with panning, whose sources have none.
    ChannelCues fault(Recording recording);

    /// For each value of `Recording`.
    std::vector<double> probabilities();

    /// What a network tells those from.
    Features features();

    const JudgedCandidates& of_head();
    const JudgedCandidates& of_pair();

    std::vector<Degrees> head_azimuths(std::size_t count);

    /// The likeliest first.
    std::vector<ChannelCues> pair_cues(std::size_t count);

    /// Of the votes of the peaks and the onsets, without an inverted polarity.
    const DirectionScorer& scorer();

private:
    const TimedVotes& timed();

    const Evidence* evidence_;
    std::span<const Observation> votes_;
    std::size_t count_;
    ChannelCues polarity_;
    std::optional<Seconds> skew_;
    std::optional<TimedVotes> timed_;
    std::optional<DirectionScorer> scorer_;
    std::optional<HeadGrid> head_grid_;
    std::optional<JudgedCandidates> of_head_;
    std::optional<JudgedCandidates> of_pair_;
};

} // namespace acousma
