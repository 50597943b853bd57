#pragma once

// The parts of the window that keep no state of their own. Each fills the current window or row.

#include "app/scene/controls.hpp"
#include "app/ui/model/session.hpp"
#include "app/ui/shell/file_dialog.hpp"

namespace acousma {

void sources_panel(Session& session);
void source_inspector(Session& session, Source& source);
void control_slider(const Control& control, Source& source);
void transport_bar(Session& session);

/// In the corners of the current window.
void stage_controls(Session& session, bool& dome);
void speakers_panel(Session& session, FileDialog& dialog);
void calibration_panel(Session& session, FileDialog& dialog);
void calibration_wiring(Session& session, FileDialog& dialog);
void responses_view(Calibrator& calibrator, const Room& room);
void setup_panel(Session& session, FileDialog& dialog);
void status_bar(Session& session);

/// Headphones or a preset.
void layout_chooser(Session& session);
void device_chooser(Session& session);

} // namespace acousma
