#include "app/ui/views/notes_painter.hpp"

#include "app/scene/entities.hpp"
#include "app/scene/practising.hpp"
#include "app/ui/shell/widgets.hpp"

namespace acousma {
namespace {

/// Between pitches and pixels. Each note number is the middle of its row.
struct PianoRoll {
    TimeAxis axis;
    int lowest;
    int highest;

    float row() const { return axis.size.y / static_cast<float>(highest - lowest + 1); }
    float y_of(double number) const {
        return axis.corner.y + row() * static_cast<float>(highest + 0.5 - number);
    }
};

/// It leaves out the rare notes far from the rest, and has at least an octave and a half.
PianoRoll roll_for(const std::vector<Note>& notes, int shift, const TimeAxis& axis) {
    std::vector<int> numbers;
    for (const Note& note : notes)
        numbers.insert(numbers.end(), 1 + static_cast<std::size_t>(5 * (note.end - note.start).value),
                       note.number + shift);
    if (numbers.empty())
        numbers.push_back(60);
    std::ranges::sort(numbers);
    const int low = numbers[numbers.size() / 40];
    const int high = numbers[numbers.size() * 39 / 40];
    const int margin = std::max(2, (19 - (high - low)) / 2);
    return {axis, std::max(low - margin, 12), std::max(high + margin, 30)};
}

void paint_rows(const PianoRoll& roll, const BeatGrid& grid) {
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    const TimeAxis& axis = roll.axis;
    for (int number = roll.lowest; number <= roll.highest; ++number)
        if (note_name(number, {}).find('#') == std::string::npos)
            canvas.AddRectFilled({axis.corner.x, roll.y_of(number + 0.5) + 1},
                                 {axis.corner.x + axis.size.x, roll.y_of(number - 0.5)}, colour::floor);
    const bool shows_beats = !grid.empty() && Seconds{60 / grid.tempo()} > axis.length_of(px(12));
    for (std::size_t b = 0; b < grid.beats.size(); ++b)
        if (const bool begins_bar = std::ranges::binary_search(grid.downbeats, b);
            axis.shows(grid.beats[b]) && (begins_bar || shows_beats))
            canvas.AddLine({axis.x_of(grid.beats[b]), axis.corner.y},
                           {axis.x_of(grid.beats[b]), axis.corner.y + axis.size.y},
                           begins_bar ? colour::hovered : colour::card);
}

void paint_row_names(const PianoRoll& roll, const std::optional<Key>& key) {
    for (int number = roll.lowest; number <= roll.highest; ++number)
        if (roll.row() > px(11) || number % 12 == 0)
            paint_text({roll.axis.corner.x + px(3), roll.y_of(number)}, {0, 0.5F}, note_name(number, key),
                       colour::faint);
}

void paint_note(const PianoRoll& roll, const Note& note, const std::optional<Key>& key, ImU32 with) {
    const ImVec2 corner{roll.axis.x_of(note.start), roll.y_of(note.number + 0.5)};
    const ImVec2 end{std::max(roll.axis.x_of(note.end) - 1, corner.x + 1), roll.y_of(note.number - 0.5)};
    ImGui::GetWindowDrawList()->AddRectFilled(corner, end, faded(with, 0.55F), px(3));
    if (const std::string name = note_name(note.number, key);
        text_width(name, Face::small) < end.x - corner.x + px(4))
        paint_text(corner, {0, 1}, name, colour::ink);
}

/// `start` and `shift` are added to its times and its note numbers.
void paint_pitch_line(const PianoRoll& roll, std::span<const NoteFrame> line, Seconds start, double shift,
                      ImU32 with, float thickness) {
    const auto at = [&](Seconds time) {
        return std::ranges::lower_bound(line, time - start, {}, &NoteFrame::time);
    };
    const std::span shown(at(roll.axis.start), at(roll.axis.start + roll.axis.span));
    const std::size_t stride = 1 + shown.size() / 4000;
    const auto spot = [&](const NoteFrame& frame) {
        return ImVec2(roll.axis.x_of(start + frame.time), roll.y_of(note_number(frame.hz) + shift));
    };
    for (std::size_t i = stride; i < shown.size(); i += stride)
        if (const double ratio = shown[i].hz / (shown[i - stride].hz + 1e-9); ratio > 0.9 && ratio < 1.1)
            ImGui::GetWindowDrawList()->AddLine(spot(shown[i - stride]), spot(shown[i]), with, thickness);
}

const Source* source_with_notes(const SceneEditor& editor) {
    const std::vector<Source>& sources = editor.scene().sources;
    if (editor.selected() != nullptr || sources.empty())
        return editor.selected();
    return &*std::ranges::min_element(sources, {}, [](const Source& source) {
        return std::tuple(source.part != SongPart::lead, source.is_metronome(),
                          source.part == SongPart::percussion);
    });
}

} // namespace

bool paint_notes(const SceneEditor& editor, Pictures& pictures, const TimeAxis& axis,
                 std::span<const NoteFrame> sung) {
    const Scene& scene = editor.scene();
    const Source* source = source_with_notes(editor);
    // Finding them sooner would separate the stems out of turn.
    const Melody* melody =
        source != nullptr && editor.project().is_final(scene) ? pictures.melody_of(*source) : nullptr;
    if (melody == nullptr)
        return false;
    const double shift = scene.transform_of(*source).pitch;
    const auto semitones = static_cast<int>(std::lround(shift));
    const PianoRoll roll = roll_for(melody->notes, semitones, axis);
    const ImU32 with = source_colour(source - scene.sources.data());
    const std::optional<Key> key = heard_key(scene);
    ImGui::PushClipRect(axis.corner, axis.corner + axis.size, true);
    paint_rows(roll, scene.music().grid);
    for (const Note& own : melody->notes)
        if (const Note note{own.start + source->start(), own.end + source->start(), own.number + semitones,
                            own.level};
            note.end > axis.start && note.start < axis.start + axis.span)
            paint_note(roll, note, key, with);
    paint_pitch_line(roll, melody->pitch_line, source->start(), shift, with, px(1));
    paint_pitch_line(roll, sung, {}, 0, colour::ink, px(2));
    paint_row_names(roll, key);
    paint_text(axis.corner + ImVec2(axis.size.x - px(6), px(4)), {1, 0}, shown_name(*source, scene), with);
    ImGui::PopClipRect();
    const auto voiced =
        std::ranges::find_if(sung.rbegin(), sung.rend(), [](const NoteFrame& frame) { return frame.hz > 0; });
    map_area("sung", axis.corner, axis.corner,
             voiced == sung.rend() ? ""
                                   : note_name(static_cast<int>(std::lround(note_number(voiced->hz))), key));
    return true;
}

} // namespace acousma
