#pragma once

// A source's faders by key, as snapshots, MIDI knobs and recordings name them: the key of an `Automated`
// control, or "group:" and the name of a group that the source feeds.

#include "app/scene/controls.hpp"

namespace acousma {

std::string fader_key(const GroupSend& send);

/// The gain comes first.
std::vector<std::string> fader_keys(const Source& source);

/// Of the fader's slider; nothing if the source has no such fader.
std::optional<Control::Span> fader_range(const Source& source, const std::string& key);

// For these two, the source must have the fader. The second is as `control_at`: with its curve.
const Curve& fader_curve(const Source& source, const std::string& key);
double fader_at(const Source& source, const std::string& key, Seconds time);

/// Calls `change` on the fader's setting and its curve, if the source has it.
void edit_fader(Source& source, const std::string& key,
                const std::function<void(double&, Shared<Curve>&)>& change);

/// Has the fader read `value` at the playhead, and moves any curve of it by as much. The gain's curve adds to
/// the gain, so there it only sets the gain. A key that the source lacks is passed over.
void set_fader(Source& source, const std::string& key, double value, Seconds playhead);

/// The same as an operation.
void move_fader(Scene& scene, SourceId id, const std::string& key, double value, Seconds playhead);

} // namespace acousma
