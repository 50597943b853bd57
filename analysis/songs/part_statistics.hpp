#pragma once

#include "analysis/localisation/locate.hpp"
#include "analysis/songs/song_model.hpp"

#include <numeric>

namespace acousma {

/// How closely `measure_parts` listens.
enum class Coverage {
    glance, ///< a few excerpts, in a fraction of a second
    whole,  ///< all of a short piece, and three seconds in every six of a long one
};

/// What the network makes of a recording: the evidence on which its entities are planned.
struct PartStatistics {
    using Shares = std::array<double, part_count>;

    struct Direction {
        Shares parts{}; ///< of the whole recording's energy

        /// The share of the recording's energy that splitting this direction into parts would really part.
        /// It is the variance of the parts' gains within each half second, so it is 0 for one instrument,
        /// even if that is shared between two parts or taken for each in turn. For n equal parts that sound
        /// at once and are told apart without fault, it is 1 - 1/n of the direction's share.
        double crowding = 0;
        /// The same as a share of one excerpt: the most crowded of those in which this direction has a lead.
        double crowding_when_sung = 0;

        double share() const { return std::reduce(parts.begin(), parts.end()); }
    };

    std::vector<Direction> directions;
    std::array<Covariance, part_count> images{}; ///< between left and right; the recording's trace is 1
    Shares highest{};                            ///< each part's share of the excerpt where it is greatest
    SharedClip rest{};                           ///< of some of the excerpts, end to end
};

PartStatistics measure_parts(const Clip& recording, const Localisation& found, const SongNetwork& network,
                             Coverage coverage, const Progress& progress = {});

} // namespace acousma
