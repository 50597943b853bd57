#pragma once

#include "analysis/localisation/locate.hpp"
#include "analysis/songs/song_model.hpp"

#include <numeric>

namespace acousma {

/// How much of a recording `measure_parts` analyses.
enum class Coverage {
    glance, ///< a few excerpts, in a fraction of a second
    whole,  ///< all of a short piece, and three seconds in every six of a long one
};

/// How a recording's energy is shared among the song network's parts, in total and in each direction. Its
/// entities are planned from this.
struct PartStatistics {
    using Shares = std::array<double, part_count>;

    struct Direction {
        Shares parts{}; ///< each part's energy here, as a share of the whole recording's

        /// The mask variance: the variance of the parts' masks within each half second, weighted by energy,
        /// as a share of the recording's energy. It says how much splitting this direction would separate.
        /// For one instrument it is 0, even if the network shares that between two parts or alternates
        /// between them. For n equal parts that sound at once and are separated perfectly, it is 1 - 1/n of
        /// the direction's share.
        double crowding = 0;
        /// The largest mask variance in any one excerpt in which this direction has a lead, as a share of
        /// that excerpt's energy.
        double crowding_when_sung = 0;

        double share() const { return std::reduce(parts.begin(), parts.end()); }
    };

    std::vector<Direction> directions;
    std::array<Covariance, part_count> images{}; ///< each part's covariance; the recording's trace is 1
    Shares highest{};                            ///< each part's share of the excerpt where it is greatest
    SharedClip rest{};                           ///< the part `rest` of some of the excerpts, end to end
};

PartStatistics measure_parts(const Clip& recording, const Localisation& found, const SongNetwork& network,
                             Coverage coverage, const Progress& progress = {});

} // namespace acousma
