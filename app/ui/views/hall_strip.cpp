#include "app/ui/views/panels.hpp"

#include "app/ui/shell/widgets.hpp"

#include <fmt/format.h>

namespace acousma {

void hall_strip(HallEditor& hall, Settings& settings) {
    ImGui::SetNextItemWidth(-px(96));
    slider("##hall master", settings.hall_gain.value, {faintest_fader.value, 0, 0}, "Hall %+.1f dB",
           "The level of all that the hall plays, test noise too. No file changes it, and no export has it.");
    ImGui::SameLine(0, px(3));
    toggle("Mute all", hall.muted, "Silence every loudspeaker at once (Shift+M)", -FLT_MIN, colour::warning);
}

void hall_warnings(HallEditor& hall, const Settings& settings, const Remote& remote) {
    if (hall.muted) {
        toggle("The hall is muted", hall.muted, "Click to hear it again (Shift+M)", 0, colour::warning);
        ImGui::SameLine(0, px(18));
    } else if (settings.hall_gain < Decibels{0}) {
        label(fmt::format("Hall {:+.1f} dB", settings.hall_gain.value), colour::quiet);
        ImGui::SameLine(0, px(18));
    }
    if (const MidiInput* midi = remote.midi(); midi != nullptr && !midi->connected()) {
        label("No MIDI: " + midi->port() + " has gone", colour::warning);
        ImGui::SameLine(0, px(18));
    }
}

} // namespace acousma
