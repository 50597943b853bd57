#include "app/ui/views/panels.hpp"

#include "app/ui/shell/widgets.hpp"

namespace acousma {
namespace {

void percent_slider(const char* id, double& share, const Range& range, const char* format,
                    const std::string& help) {
    double percent = 100 * share;
    if (slider(id, percent, {100 * range.lowest, 100 * range.highest, 100 * range.neutral}, format, help))
        share = percent / 100;
}

void place_controls(Source& source) {
    ImGui::BeginDisabled(!source.path.empty());
    row("Place");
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
    row("Spread");
    percent_slider("##spread", source.spread, {0, 1, 0}, "%.0f%%", "From a point to all round");
}

void motion_controls(Session& session, Source& source) {
    static double period = 8; // seconds; one setting for every source
    const Seconds now = session.transport.position();
    const Seconds duration = session.scene().is_live() ? Seconds{86400} : session.scene().duration();
    row("Orbit");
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

void sound_controls(Transform& transform) {
    row("Pitch");
    ImGui::SetNextItemWidth(-px(92));
    slider("##pitch", transform.pitch, {-12, 12, 0}, "%+.1f semitones", "Transpose this source alone");
    ImGui::SameLine(0, px(3));
    toggle("Formants", transform.keep_formants,
           "Keep its resonances in place, so that a voice stays the same person", -FLT_MIN);
    const auto pair = [](const char* caption) {
        row(caption);
        ImGui::SetNextItemWidth(ImGui::GetContentRegionAvail().x / 2 - px(2));
    };
    const auto second = [] {
        ImGui::SameLine(0, px(3));
        ImGui::SetNextItemWidth(-FLT_MIN);
    };
    pair("Brightness");
    slider("##tilt", transform.brightness, {-6, 6, 0}, "%+.1f dB/octave", "Tilt the spectrum about 1 kHz");
    second();
    percent_slider("##enrichment", transform.enrichment, {0, 1, 0}, "%.0f%% enriched",
                   "Add upper harmonics that were not there");
    pair("Texture");
    percent_slider("##noise", transform.noise, {-1, 1, 0}, "Noise %+.0f%%",
                   "From the partials alone to the noise alone");
    second();
    percent_slider("##vibrato", transform.vibrato, {0, 3, 1}, "Vibrato %.0f%%",
                   "The depth of its vibrato, against what was recorded");
}

} // namespace

void source_inspector(Session& session, Source& source) {
    heading(source.name);
    place_controls(source);
    motion_controls(session, source);
    if (!source.live_slot)
        sound_controls(source.transform);
}

} // namespace acousma
