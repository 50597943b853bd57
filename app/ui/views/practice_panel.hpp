#pragma once

// The parts of the Practise view.

#include "app/formats/lyrics.hpp"
#include "app/formats/settings.hpp"
#include "app/ui/model/scene_editor.hpp"
#include "app/ui/model/take_recorder.hpp"

namespace acousma {

// These go in a row above the timeline.
void take_switch(const SceneEditor& editor, TakeRecorder& recorder, Transport& transport,
                 const Settings& settings);
void tempo_field(SceneEditor& editor);
void key_names(const SceneEditor& editor);
void click_switch(SceneEditor& editor);

/// Corrections of the beat and the key, the rhythm, the count-in, the loop's drill, and the input.
void practice_panel(SceneEditor& editor, const Transport& transport, Settings& settings);

/// The line that is being sung, between the last and the next.
void lyrics_view(const Lyrics& lyrics, Seconds playhead, Seconds duration);

} // namespace acousma
