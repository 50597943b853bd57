#pragma once

// The inspector's controls of what a source's channels are, and which loudspeakers they feed.

#include "app/ui/model/scene_editor.hpp"

namespace acousma {

/// Those that fit, and first the hall's own layout if it has as many channels.
std::vector<ChannelFormat> formats_in_hall(std::size_t channels, const std::optional<Layout>& layout);
std::string described(const ChannelFormat& format);

/// Tells whether the source is still placed by its position.
bool routing_controls(SceneEditor& editor, const Source& source, const std::optional<Layout>& layout,
                      Seconds playhead);

} // namespace acousma
