#pragma once

// Operations on the partials of a region's asset. They change every region of that source which plays it.

#include "app/scene/partial_model.hpp"
#include "app/scene/region_operations.hpp"

#include <set>

namespace acousma {

struct PartialSelection {
    RegionRef region;
    std::shared_ptr<const PartialModel> opened; ///< the model as it was when its editing began
    std::set<Id> tracks{};
    std::optional<TimeRange> times{}; ///< only this stretch of those tracks; nothing for the whole of them
};

/// The model with the edits that the scene has of it. Null if the region has gone.
std::shared_ptr<const PartialModel> model_in(const Scene& scene, const PartialSelection& selection);

/// An earlier edit of that region, to go on with, whose stretch holds `time` of its asset. Null if there is
/// none.
std::shared_ptr<const PartialModel> model_at(const Region& region, Seconds time);

/// The selected tracks, cut to the selected times.
std::vector<Track> selected_tracks(const PartialModel& model, const PartialSelection& selection);

// Each of these first cuts the tracks where the selected times begin and end. What lies between keeps its id.

void remove_partials(Scene& scene, const PartialSelection& selection);
void amplify_partials(Scene& scene, const PartialSelection& selection, Decibels change);
void transpose_partials(Scene& scene, const PartialSelection& selection, double cents);
void delay_partials(Scene& scene, const PartialSelection& selection, Seconds change);

/// Scales them by a straight line from the start of the earliest to the end of the latest.
void fade_partials(Scene& scene, const PartialSelection& selection, double first_gain, double last_gain);

/// Moves them into a new source with this id, which is set as theirs is. So the scene sounds as it did.
void extract_partials(Scene& scene, const PartialSelection& selection, SourceId id);

} // namespace acousma
