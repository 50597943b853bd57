#pragma once

#include "analysis/localisation/evidence.hpp"
#include "analysis/localisation/locate.hpp"

namespace acousma {

struct Readings {
    Localisation found;

    /// If it is unsure: another kind of recording, or this kind with another count.
    std::optional<LocateOptions> rival{};
};

/// `locate` is this with no onsets to go by, and so does worse in rooms.
Readings readings_of(const Evidence& evidence, const LocateOptions& options = {});

} // namespace acousma
