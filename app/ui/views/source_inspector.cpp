#include "app/ui/views/panels.hpp"

#include "app/ui/shell/widgets.hpp"

namespace acousma {
namespace {

void place_controls(Source& source) {
    ImGui::BeginDisabled(!source.path.empty());
    row("Place", 78);
    ImGui::PushItemWidth((ImGui::GetContentRegionAvail().x - 2 * px(3)) / 3);
    ImGui::SetNextItemWidth(ImGui::GetContentRegionAvail().x / 3 - px(2));
    Position& position = source.position;
    double azimuth = wrapped(position.azimuth).value;
    if (number_field("##azimuth", azimuth, {-180, 180, source.home().azimuth.value}, 0.5F, "%.1f°",
                     "Azimuth: 0 is ahead, positive is left"))
        position.azimuth = {azimuth};
    ImGui::SameLine(0, px(3));
    number_field("##elevation", position.elevation.value, {-90, 90, 0}, 0.5F, "%.0f° up", "Elevation");
    ImGui::SameLine(0, px(3));
    number_field("##distance", position.distance.value, {0, furthest_distance.value, 1}, 0.02F, "%.2f m",
                 "Distance");
    ImGui::PopItemWidth();
    ImGui::EndDisabled();
}

void motion_controls(Session& session, Source& source) {
    static double period = 8; // seconds; one setting for every source
    const Seconds now = session.transport.position();
    const Seconds duration = session.scene().is_live() ? Seconds{86400} : session.scene().duration();
    row("Orbit", 78);
    ImGui::SetNextItemWidth(px(104));
    number_field("##period", period, {0.5, 600, 8}, 0.1F, "%.1f s a turn", "How long the next orbit takes");
    for (const auto& [text, sense] : {std::pair{"Left", 1.0}, std::pair{"Right", -1.0}}) {
        ImGui::SameLine(0, px(3));
        if (button(text, "Circle the listener this way for the whole piece")) {
            Position start = source.position_at(now);
            start.azimuth = wrapped(start.azimuth - Degrees{360} * (now.value / (sense * period)));
            source.path = orbit(start, {sense * period}, duration);
        }
    }
    ImGui::SameLine(0, px(3));
    if (button("Still", "Remove its path, and leave it where it is now", !source.path.empty())) {
        source.position = source.position_at(now);
        source.path.clear();
    }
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
    if (source.live_slot)
        return;
    toggle("Keep formants", source.transform.keep_formants,
           "When transposing, keep its resonances in place, so that a voice stays the same person");
}

} // namespace

bool control_slider(const Control& control, Source& source) {
    const double times = control.shown_times;
    double shown = control.of(source) * times;
    const Range range{control.usual.lowest * times, control.usual.highest * times, control.neutral * times};
    if (!slider((std::string("##") + control.key).c_str(), shown, range, control.format, control.help))
        return false;
    control.of(source) = shown / times;
    return true;
}

void source_inspector(Session& session, Source& source) {
    heading(source.name);
    place_controls(source);
    motion_controls(session, source);
    sound_controls(source);
}

} // namespace acousma
