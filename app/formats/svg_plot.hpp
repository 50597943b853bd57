#pragma once

#include "app/scene/response_plots.hpp"

namespace acousma {

inline constexpr int svg_plot_width = 880;

enum class PlotKind { levels, impulses };

/// An `<svg>` element for a white page. Each line has its channel for a tooltip.
std::string svg_of(const ResponsePlot& plot, PlotKind kind);

/// As CSS has it, for the line with that index.
std::string plot_colour(std::size_t index);

/// Text made safe to stand between tags.
std::string markup_text(std::string_view text);

} // namespace acousma
