#pragma once

#include "app/scene/time.hpp"

#include <optional>

namespace acousma {

enum class TimelineMode { waveform, spectrogram, notes, lanes };

/// Where the user is looking and listening. It is saved with the scene, but changing it is no edit: there is
/// nothing to undo, and nothing to be asked about.
struct ViewState {
    std::optional<TimeRange> marked{}; ///< the stretch to loop, repair or export; nothing for the whole scene
    bool looping = false;
    TimelineMode timeline = TimelineMode::lanes;
    std::optional<TimeRange> zoomed{}; ///< what the timeline shows; nothing for all
    bool dome = false;                 ///< the stage shows height, and not distance

    friend bool operator==(const ViewState&, const ViewState&) = default;
};

} // namespace acousma
