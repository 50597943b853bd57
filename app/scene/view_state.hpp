#pragma once

#include "app/scene/time.hpp"

#include <optional>

namespace acousma {

enum class TimelineMode { waveform, spectrogram, notes, lanes };

/// How a loop is practised.
struct LoopDrill {
    std::size_t gap_bars = 0; ///< of silence before each repeat
    double speed_step = 0;    ///< the share of full speed that each repeat gains, until it is at full speed

    friend bool operator==(const LoopDrill&, const LoopDrill&) = default;

    /// `round` counts the repeats.
    double stretch_in(std::size_t round, double first_stretch) const noexcept {
        const double gain = speed_step * static_cast<double>(round);
        return gain > 0 && first_stretch > 1 ? std::max(1 / (1 / first_stretch + gain), 1.0) : first_stretch;
    }
};

/// Where the user is looking and listening. It is saved with the scene, but changing it is no edit: there is
/// nothing to undo, and nothing to be asked about.
struct ViewState {
    std::optional<TimeRange> marked{}; ///< the stretch to loop, repair or export; nothing for the whole scene
    bool looping = false;
    TimelineMode timeline = TimelineMode::lanes;
    std::optional<TimeRange> zoomed{}; ///< what the timeline shows; nothing for all
    bool dome = false;                 ///< the stage shows height, and not distance
    LoopDrill drill{};

    friend bool operator==(const ViewState&, const ViewState&) = default;
};

} // namespace acousma
