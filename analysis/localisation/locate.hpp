#pragma once

#include "analysis/localisation/directions.hpp"
#include "analysis/localisation/mixture.hpp"

#include <optional>

namespace acousma {

inline constexpr std::size_t most_sources_unasked = 8;
inline constexpr std::size_t most_sources = 16;

/// What the user has specified. The rest is estimated from the signal.
struct LocateOptions {
    std::optional<Recording> recording{};
    std::optional<std::size_t> count{}; ///< from 1 to `most_sources`
    std::vector<Degrees> azimuths{};    ///< if not empty, the sources are exactly these
};

/// Where the sources of a recording are, with the histogram and the mixture that show it.
struct Localisation {
    Directions directions; ///< at least one; from left to right unless they were given
    Histogram histogram;
    std::vector<Gaussian> mixture; ///< one for each azimuth
    bool produced = false;         ///< a studio mix with wide or reverberant parts, and not just pan pots
};

Localisation locate(const Survey& survey, const LocateOptions& options = {});

/// The azimuths in a studio mix at which one instrument stands out from the wide sound round it, the most
/// prominent first.
std::vector<Degrees> prominent_places(const Survey& survey);

} // namespace acousma
