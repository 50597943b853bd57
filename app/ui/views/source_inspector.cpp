#include "app/ui/views/panels.hpp"

#include "app/scene/automation_operations.hpp"
#include "app/scene/entities.hpp"
#include "app/scene/faders.hpp"
#include "app/ui/shell/widgets.hpp"
#include "app/ui/views/control_gesture.hpp"
#include "app/ui/views/routing_controls.hpp"

namespace acousma {
namespace {

/// Where it is at the playhead. A path goes along with a change.
void place_controls(SceneEditor& editor, const Source& source, Seconds playhead) {
    row("Place", 78);
    const float third = (ImGui::GetContentRegionAvail().x - 2 * px(3)) / 3;
    Position from = source.position_at(playhead);
    from.azimuth = wrapped(from.azimuth);
    Position to = from;
    ImGui::SetNextItemWidth(third);
    ImGui::PushItemWidth(third);
    number_field("##azimuth", to.azimuth.value, {-180, 180, source.home().azimuth.value}, 0.5F, "%.1f°",
                 "Azimuth in degrees: 0 is ahead, positive is left (Left, Right)");
    ImGui::SameLine(0, px(3));
    number_field("##elevation", to.elevation.value, {-90, 90, 0}, 0.5F, "%.0f° up", "Elevation in degrees");
    ImGui::SameLine(0, px(3));
    number_field("##distance", to.distance.value, {0, furthest_distance.value, 1}, 0.02F, "%.2f m",
                 "Distance in metres (Up, Down)");
    ImGui::PopItemWidth();
    if (to != from)
        editor.apply(move_sources, source.id, to, playhead, editor.selection.along_with(source.id));
}

void orbit_controls(SceneEditor& editor, const Source& source, Seconds playhead) {
    const std::optional<Orbit> was = orbit_of(source.automation);
    const TimeRange sounding = source.regions->empty() ? TimeRange{{}, {86400}} : range_of(*source.regions);
    Orbit orbit = was.value_or(Orbit{{8}, sounding.start, sounding.end});
    Seconds period = abs(orbit.period);
    int sense = was ? (was->period > Seconds{0} ? 0 : 1) : source.automation.path->empty() ? 2 : -1;

    bool changed =
        segmented({"Left", "Right", "Still"}, sense,
                  "Circle the listener while it sounds, or drop its path and stay where it is now");
    if (was) {
        ImGui::SameLine(0, px(3));
        ImGui::SetNextItemWidth(-FLT_MIN);
        changed |= number_field("##period", period.value, {0.5, 600, 8}, 0.1F, "%.1f s a turn",
                                "Seconds for one turn");
    }
    row("Path", 78);
    bool on = source.automation.straight;
    if (const DisabledBy disabled(unless(source.automation.path->size() >= 2, "It has no path yet"));
        toggle("Straight", on,
               "Go from keyframe to keyframe in straight lines, and not round the listener.\nCtrl+click the "
               "floor for a keyframe."))
        editor.apply(set_straight, source.id, on);

    if (was) {
        ImGui::SameLine(0, px(3));
        ImGui::SetNextItemWidth((ImGui::GetContentRegionAvail().x - px(3)) / 2);
        changed |= number_field("##orbit from", orbit.start.value, {0, orbit.end.value, sounding.start.value},
                                0.02F, "from %.2f s", "When the orbit begins");
        ImGui::SameLine(0, px(3));
        ImGui::SetNextItemWidth(-FLT_MIN);
        changed |= number_field("##orbit to", orbit.end.value,
                                {orbit.start.value, latest_time.value, sounding.end.value}, 0.02F,
                                "to %.2f s", "When it ends");
    }
    orbit.period = sense == 0 ? period : -period;
    if (changed && sense == 2)
        editor.apply(stand_still, source.id, playhead);
    else if (changed)
        editor.apply(set_orbit, source.id, orbit, playhead);
}

void motion_controls(SceneEditor& editor, const Source& source, Seconds playhead) {
    row("Orbit", 78);
    if (source.automation.path->empty() || !source.automation.off_path)
        return orbit_controls(editor, source, playhead);
    if (button("Back onto its path", "Something has moved it since. Its path is still there."))
        editor.apply(follow_path, source.id);
    ImGui::SameLine(0, px(3));
    if (button("Remove the path", ""))
        editor.apply(stand_still, source.id, playhead);
}

void encoding_chooser(SceneEditor& editor, const KnobTarget& target, const std::string& name,
                      MidiKnob::Encoding now) {
    ImGui::PushID(target.key.c_str());
    row(name.c_str());
    if (int kind = static_cast<int>(now); segmented({"Knob", "Encoder", "Encoder about 64"}, kind,
                                                    "A knob sends its place. An endless encoder sends steps: "
                                                    "1 for up, or else 65. It was told from its first turn."))
        editor.apply(set_knob_encoding, target, static_cast<MidiKnob::Encoding>(kind));
    ImGui::PopID();
}

void midi_menu(SceneEditor& editor, const Source& source, Remote& remote) {
    if (button(remote.learning ? "Move a knob…" : "MIDI…", "Have a knob of the controller set one of these",
               unless(remote.midi() != nullptr, "Choose a controller first, in Hall under Control")))
        ImGui::OpenPopup("midi");
    if (!ImGui::BeginPopup("midi"))
        return;
    std::vector<std::pair<std::string, std::string>> targets{
        {"azimuth", "Azimuth"}, {"elevation", "Elevation"}, {"distance", "Distance"}};
    for (const Control& control : source_controls())
        targets.emplace_back(control.key, control.label);
    for (const GroupSend& send : *source.sends)
        targets.emplace_back(fader_key(send), "To " + send.group);
    for (const auto& [key, name] : targets) {
        const bool bound = source.knobs->contains(key);
        const std::string knob =
            bound ? "controller " + std::to_string(source.knobs->at(key).controller) : "";
        if (!menu_item(name.c_str(), knob.c_str(), bound))
            continue;
        const KnobTarget target{source.id, key};
        editor.apply(unbind_knob, target);
        remote.learning = bound ? std::nullopt : std::optional(target);
    }
    if (begin_menu("Kind of knob", unless(!source.knobs->empty(), "No knob is bound to it"))) {
        for (const auto& [key, name] : targets)
            if (source.knobs->contains(key))
                encoding_chooser(editor, {source.id, key}, name, source.knobs->at(key).encoding);
        ImGui::EndMenu();
    }
    ImGui::EndPopup();
}

void control_slider(SceneEditor& editor, const Transport& transport, const Source& source,
                    const Control& control) {
    const std::string id = std::string("##") + control.key;
    if (const std::optional<Automated> what = automated_by(control))
        return automated_slider(id.c_str(), editor, transport, source, *what);
    const double times = control.shown_times;
    double shown = control.of(source.mix) * times;
    const Range range{control.usual.lowest * times, control.usual.highest * times, control.neutral * times};
    if (slider(id.c_str(), shown, range, control.format, control.help))
        editor.apply(set_control, source.id, control, shown / times);
}

/// Two to a row.
void sound_controls(SceneEditor& editor, const Transport& transport, const Source& source) {
    const float half = ImGui::GetContentRegionAvail().x / 2;
    bool second = false;
    for (const Control& control : source_controls().subspan(1)) {
        if ((source.live_slot && control.needs_recording) || (source.input && !automated_by(control)))
            continue;
        if (second)
            ImGui::SameLine(0, px(10));
        row(control.label, second ? 72 : 78);
        ImGui::SetNextItemWidth(second ? -FLT_MIN : half - px(78));
        const DisabledBy disabled(unless(automated_by(control) != Automated::width ||
                                             source.channels() == 2 || source.mix.width != recorded_width,
                                         "A mono sound has no left and right. Spread widens it."));
        control_slider(editor, transport, source, control);
        second = !second;
    }
}

void entry_control(SceneEditor& editor, const Source& source) {
    row("Enters at", 78);
    ImGui::SetNextItemWidth(px(90));
    Seconds start = source.start();
    if (!number_field("##start", start.value, {0, 86400, 0}, 0.02F, "%.2f s",
                      "When its sound begins, in seconds"))
        return;
    std::vector<RegionRef> all;
    for (const Region& region : *source.regions)
        all.push_back({source.id, region.id});
    editor.apply(move_regions, all, start - source.start());
}

} // namespace

void source_inspector(SceneEditor& editor, const Transport& transport, Remote& remote,
                      const std::optional<Layout>& layout) {
    const Seconds playhead = transport.position();
    if (editor.selected() == nullptr)
        return paragraph("Select a source to place it exactly, set it moving or change its sound.",
                         colour::faint);
    const Source& source = *editor.selected();
    heading(shown_name(source, editor.scene()));
    if (routing_controls(editor, source, layout, playhead)) {
        place_controls(editor, source, playhead);
        motion_controls(editor, source, playhead);
    }
    sound_controls(editor, transport, source);
    if (!source.live_slot && !source.input) {
        entry_control(editor, source);
        ImGui::SameLine();
        if (bool on = source.mix.transform.keep_formants;
            toggle("Formants", on,
                   "When transposing, keep its resonances in place, so that a voice stays the same person"))
            editor.apply(set_keep_formants, source.id, on);
        ImGui::SameLine();
    }
    midi_menu(editor, source, remote);
}

} // namespace acousma
