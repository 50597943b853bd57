#pragma once

#include "app/scene/calibration.hpp"
#include "app/scene/scene.hpp"

namespace acousma {

/// All that the user has made.
struct Work {
    Scene scene{};
    std::optional<Layout> layout{}; ///< nothing for headphones; while it is being edited it may have a fault
    CalibrationSession calibration{};

    friend bool operator==(const Work&, const Work&) = default;
};

inline bool is_preset(const Layout& layout) {
    return layout == preset_layout(layout.name);
}

} // namespace acousma
