#include "app/ui/views/panels.hpp"

#include "app/engine/normalising.hpp"
#include "app/scene/scene_operations.hpp"
#include "app/ui/shell/widgets.hpp"

#include <fmt/format.h>

namespace acousma {

namespace {

std::string figure(Decibels level) {
    return level > Decibels{-100} ? fmt::format("{:.1f}", level.value) : "–";
}

void loudness_readout(Transport& transport, ImVec2 corner, float width) {
    const Loudness& loudness = transport.loudness();
    const std::string levels =
        fmt::format("{} LUFS, now {}", figure(loudness.integrated), figure(loudness.short_term));
    const std::string peak = figure(loudness.true_peak) + " dBTP";
    ImGui::SetCursorScreenPos(corner);
    if (ImGui::InvisibleButton("##loudness", {width, loudness_readout_height()}))
        transport.reset_loudness();
    map_item("loudness", levels + ", " + peak);
    tip("The loudness of the song so far and of its last 3 s, and its true peak, by ITU-R BS.1770. Click to "
        "start anew.");
    paint_text(corner, {0, 0}, levels, colour::quiet);
    paint_text(corner + ImVec2(width, 0), {1, 0}, peak,
               loudness.true_peak > highest_true_peak ? colour::warning : colour::quiet);
}

} // namespace

float loudness_readout_height() {
    return px(16);
}

void master_strip(SceneEditor& editor, Transport& transport, const std::optional<Layout>& layout,
                  float width) {
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const float unit = ImGui::GetFrameHeight();
    ImGui::BeginGroup();
    ImGui::SetNextItemWidth(width - unit);
    if (Decibels gain = editor.scene().gain; slider("##master", gain.value, {-48, 12, 0}, "Master %+.1f dB",
                                                    "The gain of all sources together, in dB"))
        editor.apply(set_master_gain, gain);
    ImGui::SameLine(0, 0);
    ImGui::Dummy({unit, unit});
    tip("It lights while the limiter holds the sound within full scale");
    ImGui::GetWindowDrawList()->AddCircleFilled(corner + ImVec2(width - unit / 2, unit / 2), px(5),
                                                transport.limiting() ? colour::warning : colour::control);
    // With more than two outputs, each meter has the highest of every other one.

    std::array<float, 2> peaks{};
    for (std::size_t i = 0; i < (layout ? layout->speakers.size() : 2); ++i)
        peaks[i % 2] = std::max(peaks[i % 2], transport.speaker_level(i));
    for (float y = unit + px(1); const float peak : peaks) {
        paint_meter(corner + ImVec2(0, y), {width - unit, px(2)}, 1, colour::card);
        paint_meter(corner + ImVec2(0, y), {width - unit, px(2)}, peak,
                    peak < 1 ? colour::quiet : colour::warning);
        y += px(3);
    }
    loudness_readout(transport, corner + ImVec2(0, unit + px(8)), width - unit);
    ImGui::EndGroup();
}

} // namespace acousma
