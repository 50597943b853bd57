#pragma once

// The names of a layout's loudspeakers, and of its groups. `Speaker` is released and can gain no field, so
// they are among its `notes`, under the keys that a layout's file has for them.

#include "spatial/layout/layout.hpp"

namespace acousma {

struct SpeakerLabels {
    std::string name{};
    std::vector<std::string> groups{};

    friend bool operator==(const SpeakerLabels&, const SpeakerLabels&) = default;
};

SpeakerLabels labels_of(const Speaker& speaker);
Speaker with_labels(Speaker speaker, const SpeakerLabels& labels);

/// "3", or "3, Front left".
std::string number_and_name(const Speaker& speaker);

struct SpeakerGroup {
    std::string name;
    std::vector<std::size_t> speakers; ///< indices in the layout
};

/// In the order of their first loudspeakers. A layout that names none has "Front", "Sides", "Back" and "Top",
/// as far as it has loudspeakers there.
std::vector<SpeakerGroup> groups_of(const Layout& layout);

} // namespace acousma
