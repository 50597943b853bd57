#pragma once

#include "analysis/parts/part.hpp"
#include "analysis/separation/method.hpp"

namespace acousma {

struct PlannedEntity {
    Degrees azimuth;
    Part part = Part::rest; ///< which is all of a direction that is not split
};

/// What a recording is to be separated into. It is settled once, so entities last the whole piece.
struct Plan {
    std::shared_ptr<const Separator> separator;
    std::vector<PlannedEntity> entities; ///< one for each of its stems
};

/// One entity for each direction.
Plan plan_directions(Method method, const Localisation& found, int rate);

/// The same by the `best` method, but a direction that holds several things is split into parts, up to
/// `most_sources_unasked` entities in all. It listens to a few excerpts to tell.
Plan plan_entities(const Clip& recording, const Localisation& found, const Progress& progress = {});

/// Splits a stereo clip into all four parts, whatever it holds.
Plan plan_parts(Degrees azimuth, int rate);

} // namespace acousma
