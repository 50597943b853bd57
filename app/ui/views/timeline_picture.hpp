#pragma once

#include "app/scene/region.hpp"
#include "app/ui/model/overview.hpp"

#include <imgui.h>

namespace acousma {

/// One region as the timeline shows it.
struct TimelineLayer {
    std::shared_ptr<const Overview> overview;
    Region region;
    ImU32 colour;
    float gain;

    friend bool operator==(const TimelineLayer&, const TimelineLayer&) = default;
};

// Both pictures are `Overview::columns` wide.

/// The level of the mix, in bands as thick as each source's share of it.
std::vector<ImU32> waveform_picture(std::span<const TimelineLayer> layers, TimeRange shown);

/// Brightness is level, and hue is whose it is.
std::vector<ImU32> spectrogram_picture(std::span<const TimelineLayer> layers, TimeRange shown);

} // namespace acousma
