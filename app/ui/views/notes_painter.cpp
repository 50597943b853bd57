#include "app/ui/views/notes_painter.hpp"

#include "app/ui/shell/widgets.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

void paint_note_frames(const std::vector<NoteFrame>& notes, Seconds start, const TimeAxis& axis, ImU32 with) {
    std::vector<double> pitches{220};
    for (const NoteFrame& frame : notes)
        if (frame.hz > 0)
            pitches.push_back(frame.hz);
    std::ranges::sort(pitches);
    const double low = pitches[pitches.size() / 50] / 1.2;
    const double high = pitches[pitches.size() * 49 / 50] * 1.2;

    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    const float foot = axis.corner.y + axis.size.y;
    const std::size_t stride = 1 + notes.size() / 8000;
    for (std::size_t i = 0; i < notes.size(); ++i) {
        const NoteFrame& frame = notes[i];
        const float x = axis.x_of(start + frame.time);
        if (frame.onset && stride < 20)
            canvas.AddRectFilled({x, foot - px(7)}, {x + px(1), foot}, colour::ink);
        if (i % stride == 0 && frame.hz > low && frame.hz < high) {
            const float y =
                foot - px(9) -
                (axis.size.y - px(11)) * static_cast<float>(std::log(frame.hz / low) / std::log(high / low));
            canvas.AddRectFilled({x, y - px(1)}, {x + px(1.5F), y + px(1)}, with);
        }
    }
    paint_text(axis.corner + ImVec2(px(4), px(2)), {0, 0}, fmt::format("{:.0f} Hz", high), colour::quiet);
    paint_text({axis.corner.x + px(4), foot - px(8)}, {0, 1}, fmt::format("{:.0f} Hz", low), colour::quiet);
}

} // namespace

void paint_notes(const SceneEditor& editor, Pictures& pictures, const TimeAxis& axis) {
    const auto say = [&](const char* text) {
        paint_text(axis.corner + axis.size * 0.5F, {0.5F, 0.5F}, text, colour::quiet);
    };
    const Source* source = editor.selected();
    if (!editor.project().is_final(editor.scene())) // finding them would separate the stems out of turn
        return say("Notes are shown when the separation is done");
    if (source == nullptr)
        return say("Select a source to see its pitch and onsets");
    if (const std::vector<NoteFrame>* notes = pictures.notes_of(*source))
        paint_note_frames(*notes, source->start(), axis,
                          source_colour(source - editor.scene().sources.data()));
}

} // namespace acousma
