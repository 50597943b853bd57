#pragma once

// Operations on what the sources are made of. All but a merge make a request.

#include "app/scene/scene.hpp"

namespace acousma {

/// It takes the place of an earlier request of its kind.
void separate_again(Scene& scene, const LocateOptions& options);

/// The same with exactly these directions. Throws `Error` if they are too many.
void separate_at(Scene& scene, Recording recording, std::vector<Degrees> azimuths);

/// The same with one more direction, perhaps in the place of another.
void add_direction(Scene& scene, Recording recording, Degrees azimuth, std::optional<Degrees> instead_of);

/// Whether it has a recorded source, and room for its parts.
bool can_split(const Scene& scene);
void split_further(Scene& scene, SourceId id, SplitInto into);

/// Of one source, or with nothing of all. Throws `Error` if the gap is too long.
void repair_gap(Scene& scene, std::optional<SourceId> id, TimeRange gap);

/// At the pitch that the source is set to.
void resynthesise_source(Scene& scene, SourceId id, SoundModel model);

/// Whether both are entities, with stems that can be added and regions that are cut alike.
bool can_merge(const Source& a, const Source& b);

/// Makes one source of two entities. It keeps the settings of `kept`.
void merge_entities(Scene& scene, SourceId kept, SourceId absorbed);

} // namespace acousma
