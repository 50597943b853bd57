#pragma once

// The parts of the window that keep no state of their own. Each fills the current window or row.

#include "app/ui/model/calibrator.hpp"
#include "app/ui/model/hall_editor.hpp"
#include "app/ui/model/partial_editor.hpp"
#include "app/ui/model/playback_setup.hpp"
#include "app/ui/model/remote.hpp"
#include "app/ui/shell/file_dialog.hpp"

namespace acousma {

// The scene.

void sources_panel(SceneEditor& editor, const Transport& transport, PartialEditor& partials, Remote& remote);
void source_inspector(SceneEditor& editor, const Source& source, Seconds playhead, Remote& remote);
void transport_bar(SceneEditor& editor, Transport& transport);

/// Original or remix, Karaoke and Ambience.
void listening_switches(SceneEditor& editor, Transport& transport);

/// In the corners of the current window.
void stage_controls(SceneEditor& editor, Transport& transport, Remote& remote, Settings& settings,
                    const Playback& playback);

// The hall and the machine.

void speakers_panel(HallEditor& hall, Settings& settings, const Transport& transport, Messages& messages,
                    FileDialog& dialog);
void calibration_panel(Calibrator& calibrator, HallEditor& hall, Transport& transport, Messages& messages,
                       FileDialog& dialog);
void calibration_wiring(Calibrator& calibrator, const std::optional<Layout>& layout, Transport& transport,
                        FileDialog& dialog);
void responses_view(Calibrator& calibrator, const Room& room);
void setup_panel(SceneEditor& editor, Settings& settings, PlaybackSetup& setup, Remote& remote,
                 Messages& messages, FileDialog& dialog);
void status_bar(Transport& transport, Settings& settings, const Jobs& jobs, const WriteQueue& writes,
                const Messages& messages);

/// Headphones, a preset, or a layout from the shelf.
void layout_chooser(HallEditor& hall);
void device_chooser(Settings& settings, Transport& transport);

} // namespace acousma
