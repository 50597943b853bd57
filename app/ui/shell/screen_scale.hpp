#pragma once

#include <algorithm>

namespace acousma {

/// How much larger than on an ordinary screen things are made. On X11 a window is measured in pixels, and
/// we make everything larger. On Wayland it is measured in units of several pixels, which does that for us.
struct ScreenScale {
    float layout = 1;  ///< the window's units in one of an ordinary screen's pixels
    float density = 1; ///< the framebuffer's pixels in one of the window's units

    /// `content_scale` is what the desktop asks for in all.
    static ScreenScale of(float content_scale, int framebuffer_width, int window_width) {
        const float wanted = content_scale >= 0.5F ? std::min(content_scale, 4.0F) : 1;
        if (framebuffer_width <= 0 || window_width <= 0)
            return {wanted, 1};
        // Desktops scale in steps of 1/120. Rounding to those keeps a resize from rebuilding the fonts.
        const int steps = (120 * framebuffer_width + window_width / 2) / window_width;
        const float density = static_cast<float>(std::max(steps, 1)) / 120;
        return {wanted / density, density};
    }

    friend bool operator==(ScreenScale, ScreenScale) = default;
};

} // namespace acousma
