#pragma once

// Operations on where a source's channels come from, and where they go.

#include "app/scene/scene.hpp"

namespace acousma {

/// Leaves the scene with a source for each of the inputs 1 to `count`. One past that goes, unless some of it
/// was recorded.
void set_inputs(Scene& scene, std::size_t count);

/// It must fit the source's channels, or nothing changes.
void set_channel_format(Scene& scene, SourceId id, const ChannelFormat& format);

/// Makes a multichannel source an ordinary stereo one, which can be separated.
void fold_down(Scene& scene, SourceId id);

/// With no groups and no output it is panned. A group that is new to the source starts off, unless it is the
/// first.
void feed_groups(Scene& scene, SourceId id, const std::vector<std::string>& groups);
void feed_output(Scene& scene, SourceId id, std::optional<std::size_t> output);

/// The loudspeakers that a source feeds past the panner, by their indices in the layout: a list for each of
/// its sends, or one for its output. None if it is panned.
std::vector<std::vector<std::size_t>> speakers_fed_by(const Source& source,
                                                      const std::optional<Layout>& layout);

/// Why sources will not be heard on this layout as the scene has them, a sentence each.
std::vector<std::string> routing_notices(const Scene& scene, const std::optional<Layout>& layout);

} // namespace acousma
