#pragma once

#include "app/ui/model/overview.hpp"

#include <imgui.h>

namespace acousma {

/// One source as the timeline shows it.
struct TimelineLayer {
    std::shared_ptr<const Overview> overview;
    ImU32 colour;
    float gain;
    Seconds start; ///< from the left edge of the picture

    friend bool operator==(const TimelineLayer&, const TimelineLayer&) = default;
};

// Both pictures are `Overview::columns` wide, and show `span` of the sounds' own time.

/// The level of the mix, in bands as thick as each source's share of it.
std::vector<ImU32> waveform_picture(std::span<const TimelineLayer> layers, Seconds span);

/// Brightness is level, and hue is whose it is.
std::vector<ImU32> spectrogram_picture(std::span<const TimelineLayer> layers, Seconds span);

} // namespace acousma
