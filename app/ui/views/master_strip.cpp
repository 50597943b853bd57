#include "app/ui/views/panels.hpp"

#include "app/scene/scene_operations.hpp"
#include "app/ui/shell/widgets.hpp"

namespace acousma {

void master_strip(SceneEditor& editor, const Transport& transport, const std::optional<Layout>& layout,
                  float width) {
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const float unit = ImGui::GetFrameHeight();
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
}

} // namespace acousma
