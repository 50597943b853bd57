#include "app/ui/views/panels.hpp"

#include "app/ui/shell/widgets.hpp"

namespace acousma {
namespace {

/// Where it is at the playhead. A path goes along with a change.
void place_controls(Session& session, Source& source) {
    row("Place", 78);
    const float third = (ImGui::GetContentRegionAvail().x - 2 * px(3)) / 3;
    Position from = source.position_at(session.transport.position());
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
    if (to == from)
        return;
    for (Source* moved : session.selection.along_with(source, session.scene()))
        moved->move_by(
            {to.azimuth - from.azimuth, to.elevation - from.elevation, to.distance - from.distance});
    source.position = to;
}

/// The seconds of one turn, negative to the right; 0 unless the path is an orbit.
double period_of(const Path& path) {
    const Degrees turned = path.size() == 2 ? path[1].position.azimuth - path[0].position.azimuth : Degrees();
    const bool level = path.size() == 2 && path[0].position.distance == path[1].position.distance &&
                       path[0].time == Seconds{0};
    return level && turned != Degrees{0} ? path[1].time.value * (Degrees{360} / turned) : 0;
}

void motion_controls(Session& session, Source& source) {
    const Seconds now = session.transport.position();
    const Seconds duration = session.scene().is_live() ? Seconds{86400} : session.scene().duration();
    const double period = period_of(source.path);
    double seconds = std::abs(period);
    int sense = period > 0 ? 0 : period < 0 ? 1 : source.path.empty() ? 2 : -1;
    row("Orbit", 78);
    if (!source.path.empty() && source.off_path) {
        source.off_path =
            !button("Back onto its path", "Something has moved it since. Its path is still there.");
        ImGui::SameLine(0, px(3));
        if (button("Remove the path", ""))
            source.path.clear();
        return;
    }
    bool changed =
        segmented({"Left", "Right", "Still"}, sense,
                  "Circle the listener for the whole piece, or drop its path and stay where it is now");
    if (period != 0) {
        ImGui::SameLine(0, px(3));
        ImGui::SetNextItemWidth(-FLT_MIN);
        changed =
            number_field("##period", seconds, {0.5, 600, 8}, 0.1F, "%.1f s a turn", "Seconds for one turn") ||
            changed;
    }
    if (!changed)
        return;
    Position start = source.position = source.position_at(now);
    const Seconds turn{(period != 0 ? seconds : 8) * (sense == 0 ? 1 : -1)};
    start.azimuth = wrapped(start.azimuth - Degrees{360} * (now / turn));
    source.path = sense == 2 ? Path() : orbit(start, turn, duration);
    source.off_path = false;
}

void midi_menu(Session& session, Source& source) {
    std::optional<KnobTarget>& learning = session.remote.learning;
    if (button(learning ? "Move a knob…" : "MIDI…",
               "Have a knob of the controller chosen in Setup set one of these",
               session.remote.midi_port().has_value()))
        ImGui::OpenPopup("midi");
    if (!ImGui::BeginPopup("midi"))
        return;
    std::vector<std::pair<std::string, std::string>> targets{
        {"azimuth", "Azimuth"}, {"elevation", "Elevation"}, {"distance", "Distance"}};
    for (const Control& control : source_controls())
        targets.emplace_back(control.key, control.label);
    for (const auto& [key, name] : targets) {
        const bool bound = source.knobs.contains(key);
        const std::string knob = bound ? "controller " + std::to_string(source.knobs[key].controller) : "";
        if (ImGui::MenuItem(name.c_str(), knob.c_str(), bound))
            learning =
                source.knobs.erase(key) == 0 ? std::optional(KnobTarget{source.id, key}) : std::nullopt;
    }
    ImGui::EndPopup();
}

/// Two to a row.
void sound_controls(Source& source) {
    const float half = ImGui::GetContentRegionAvail().x / 2;
    bool second = false;
    for (const Control& control : source_controls().subspan(1)) {
        if (source.live_slot && control.needs_recording)
            continue;
        if (second)
            ImGui::SameLine(half + px(8));
        row(control.label, second ? 62 : 78);
        ImGui::SetNextItemWidth(second ? -FLT_MIN : half - px(78));
        control_slider(control, source);
        second = !second;
    }
}

} // namespace

void control_slider(const Control& control, Source& source) {
    const double times = control.shown_times;
    double shown = control.of(source) * times;
    const Range range{control.usual.lowest * times, control.usual.highest * times, control.neutral * times};
    if (slider((std::string("##") + control.key).c_str(), shown, range, control.format, control.help))
        control.of(source) = shown / times;
}

void source_inspector(Session& session, Source& source) {
    heading(source.name);
    place_controls(session, source);
    motion_controls(session, source);
    sound_controls(source);
    if (!source.live_slot) {
        row("Enters at", 78);
        ImGui::SetNextItemWidth(px(90));
        number_field("##start", source.start.value, {0, 86400, 0}, 0.02F, "%.2f s",
                     "When its sound begins, in seconds");
        ImGui::SameLine();
        toggle("Formants", source.transform.keep_formants,
               "When transposing, keep its resonances in place, so that a voice stays the same person");
        ImGui::SameLine();
    }
    midi_menu(session, source);
}

} // namespace acousma
