#pragma once

// The parts of the window that keep no state of their own. Each fills the current window or row.

#include "app/tasks/mix_keeper.hpp"
#include "app/ui/model/calibrator.hpp"
#include "app/ui/model/hall_editor.hpp"
#include "app/ui/model/partial_editor.hpp"
#include "app/ui/model/performance.hpp"
#include "app/ui/model/playback_setup.hpp"
#include "app/ui/model/remote.hpp"
#include "app/ui/shell/file_dialog.hpp"

namespace acousma {

// The scene.

/// A strip for each source, down to `room_below` above the window's foot.
void source_strips(SceneEditor& editor, const Transport& transport, PartialEditor& partials,
                   float room_below = 0);

/// For the selected source.
void source_inspector(SceneEditor& editor, const Transport& transport, Remote& remote,
                      const std::optional<Layout>& layout);

/// The listener's head, the air and the room.
void space_panel(SceneEditor& editor);

/// Karaoke, Upmix, Ambience, and original or remix.
void listening_switches(SceneEditor& editor, Transport& transport);

float loudness_readout_height();

/// The gain of all together, over the outputs' meters and the loudness.
void master_strip(SceneEditor& editor, Transport& transport, const std::optional<Layout>& layout,
                  float width);

/// Whose mix it is, and the named mixes.
void mix_controls(MixKeeper& mixes, Project& project, Messages& messages);

// These go in a row above the timeline.
void play_button(Transport& transport);
void rewind_button(Transport& transport);
void loop_switch(SceneEditor& editor);
void record_switch(Transport& transport);
void clock_display(const SceneEditor& editor, const Transport& transport);
void speed_slider(SceneEditor& editor);
void key_slider(SceneEditor& editor);

/// A marker; and if a stretch is marked, its ends. While `composing` that can be repaired; otherwise a marker
/// goes to a bar line, as a section.
void marking_controls(SceneEditor& editor, Seconds playhead, bool composing);

/// Which controls lie over the stage, beside the placings.
struct StageExtras {
    bool dome = false;
    bool snapshots = false;
};

/// In the corners of the current window.
void stage_controls(SceneEditor& editor, Transport& transport, Remote& remote, Settings& settings,
                    const Playback& playback, StageExtras extras);

// The hall and the machine.

void speakers_panel(HallEditor& hall, Settings& settings, const Transport& transport, Messages& messages,
                    FileDialog& dialog);
void calibration_panel(Calibrator& calibrator, HallEditor& hall, Transport& transport, Messages& messages,
                       FileDialog& dialog);
void calibration_wiring(Calibrator& calibrator, const std::optional<Layout>& layout, Transport& transport,
                        FileDialog& dialog);
void responses_view(Calibrator& calibrator, const CalibrationResult& result);

/// The hall's own master, and its mute.
void hall_strip(HallEditor& hall, Settings& settings);

/// For the status bar: why the hall may be quieter than the user expects, or deaf to their controller.
void hall_warnings(HallEditor& hall, const Settings& settings, const Remote& remote);

void cue_panel(SceneEditor& editor, Remote& remote, Messages& messages, Seconds playhead);

/// The inputs, OSC, MIDI and the latency.
void control_panel(SceneEditor& editor, Performance& performance, const Transport& transport,
                   Settings& settings, Remote& remote, Messages& messages);
void latency_chooser(std::optional<Seconds>& chosen);

/// Returns whether it stays open.
bool preferences_dialog(Settings& settings, PlaybackSetup& setup, FileDialog& dialog, bool escaped);

void status_bar(Transport& transport, Settings& settings, const Jobs& jobs, const WriteQueue& writes,
                const Messages& messages, const std::function<void()>& warnings);

/// Headphones, a preset, or a layout from the shelf.
void layout_chooser(HallEditor& hall);
void device_chooser(Settings& settings, Transport& transport);

} // namespace acousma
