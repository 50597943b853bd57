#pragma once

#include "app/scene/scene.hpp"

namespace acousma {

/// A number that the user sets on a source. Files and the window both go by this one description.
struct Control {
    struct Span {
        double lowest;
        double highest;
    };

    const char* key; ///< in a scene's file
    const char* label;
    double& (*field)(Mix&);
    double neutral;
    Span allowed;       ///< in a file
    Span usual;         ///< on a slider
    double shown_times; ///< 100 for a percentage
    const char* format; ///< of the number as shown, with its unit
    const char* help;
    bool needs_recording = true; ///< it cannot be done to live input

    double of(Mix mix) const { return field(mix); }
};

/// Those that can be `Automated` come first.
std::span<const Control> source_controls();

inline const Control& control_of(Automated what) {
    return source_controls()[static_cast<std::size_t>(what)];
}

/// Nothing if the control has no curve.
std::optional<Automated> automated_by(const Control& control);

} // namespace acousma
