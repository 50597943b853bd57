#include "app/ui/views/practice_panel.hpp"

#include "app/scene/practising.hpp"
#include "app/scene/scene_operations.hpp"
#include "app/ui/shell/widgets.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

Obstacle without_pulse(const Scene& scene) {
    return unless(!scene.music().grid.empty(),
                  scene.known_music ? "This music has no pulse" : "The beat is still being found");
}

void grid_corrections(SceneEditor& editor) {
    const BeatGrid& grid = editor.scene().music().grid;
    const DisabledBy disabled(without_pulse(editor.scene()));
    row("Tempo");
    if (button("Halve", "Count every other beat"))
        editor.apply(halve_tempo);
    ImGui::SameLine(0, px(3));
    if (button("Double", "Count twice as many beats"))
        editor.apply(double_tempo);
    ImGui::SameLine(0, px(3));
    if (button("Off-beat", "Move the beats to halfway between them"))
        editor.apply(shift_half_a_beat);
    row("First beat");
    for (const auto& [text, beats] : {std::pair{"Earlier", -1}, {"Later", 1}}) {
        if (button(text, "Move every bar line by a beat"))
            editor.apply(move_downbeats, beats);
        ImGui::SameLine(0, px(3));
    }
    ImGui::NewLine();
    row("Metre");
    if (int metre = static_cast<int>(grid.beats_per_bar()) - 2; segmented(
            {"2", "3", "4", "5", "6", "7"}, metre, "Beats to the bar", ImGui::GetContentRegionAvail().x))
        editor.apply(set_metre, metre + 2);
}

void key_correction(SceneEditor& editor) {
    const std::optional<Key> key = editor.scene().music().key;
    const DisabledBy disabled(unless(editor.scene().known_music.has_value(), "The key is still being found"));
    row("Key");
    ImGui::SetNextItemWidth(px(140));
    if (begin_choices("##key", key ? key->name() : "None")) {
        for (int index = -1; index < 24; ++index)
            if (const auto offered = index < 0 ? std::nullopt : std::optional(Key{index / 2, index % 2 == 1});
                choice(offered ? offered->name() : "None", offered == key))
                editor.apply(correct_key, offered);
        ImGui::EndCombo();
    } else {
        tip("The key that it was recorded in");
    }
    ImGui::SameLine();
    if (button("Find again", "Forget your corrections, and look for the beats and the key anew"))
        editor.apply(set_music, std::nullopt);
}

void rhythm_controls(SceneEditor& editor) {
    Rhythm rhythm = editor.scene().rhythm;
    const DisabledBy disabled(rhythm == Rhythm() ? without_pulse(editor.scene()) : "");
    row("Swing");
    ImGui::SetNextItemWidth(px(160));
    if (double percent = 100 * rhythm.swing;
        slider("##swing", percent, {50, 75, 50}, "%.0f%%",
               "Where in its beat the second eighth falls: 50% is straight, 67% a triplet, and 75% dotted"))
        editor.apply(set_rhythm, Rhythm{percent / 100, rhythm.steady});
    ImGui::SameLine();
    if (toggle("Steady", rhythm.steady, "Pull the beats onto an even grid"))
        editor.apply(set_rhythm, rhythm);
}

void drill_controls(SceneEditor& editor, const Transport& transport) {
    const Scene& scene = editor.scene();
    row("Count-in");
    if (int bars = has_role(scene, Role::count_in) ? static_cast<int>(scene.count_in_bars) : 0;
        segmented({"Off", "One bar", "Two bars"}, bars, "Clicks before playing starts, and in the loop's gap",
                  ImGui::GetContentRegionAvail().x))
        editor.apply(set_count_in, bars);
    LoopDrill& drill = editor.view().drill;
    row("Loop's gap");
    if (int bars = static_cast<int>(drill.gap_bars);
        segmented({"No gap", "1 bar", "2 bars"}, bars, "A pause before each repeat",
                  ImGui::GetContentRegionAvail().x))
        drill.gap_bars = bars;
    row("Speed up");
    ImGui::SetNextItemWidth(px(160));
    if (double percent = 100 * drill.speed_step;
        slider("##speed up", percent, {0, 20, 0}, "%.0f%% a round",
               "Each repeat of the loop is this much faster, until it is at full speed"))
        drill.speed_step = percent / 100;
    if (drill.speed_step > 0 && editor.view().looping) {
        ImGui::SameLine();
        label(fmt::format("now {:.0f}%", 100 / drill.stretch_in(transport.round(), scene.stretch)),
              colour::quiet);
    }
}

void input_choice(const Transport& transport, std::string& chosen) {
    row("Record from");
    if (!begin_choices("##input", chosen.empty() ? "The default input" : chosen))
        return tip("It opens only while you record");
    if (choice("The default input", chosen.empty()))
        chosen.clear();
    for (const Device& device : transport.output().devices)
        if (device.inputs > 0 && choice(device.name, device.name == chosen))
            chosen = device.name;
    ImGui::EndCombo();
}

} // namespace

void take_switch(const SceneEditor& editor, TakeRecorder& recorder, Transport& transport,
                 const Settings& settings) {
    const DisabledBy disabled(unless(!editor.scene().is_live() && !editor.scene().sources.empty(),
                                     "There is no song to play along with"));
    if (bool on = recorder.input().has_value();
        toggle("Record", on, "Play, and record yourself as a new source. Wear headphones.", 0,
               colour::warning)) {
        if (on)
            recorder.start(settings.take_input);
        else
            transport.play(false);
    }
    paint_meter({ImGui::GetItemRectMin().x, ImGui::GetItemRectMax().y + px(1)},
                {ImGui::GetItemRectSize().x, px(2)}, recorder.level(),
                recorder.level() < 1 ? colour::quiet : colour::warning);
}

void tempo_field(SceneEditor& editor) {
    const double recorded = editor.scene().music().grid.tempo();
    const float width = px(76);
    if (recorded == 0) { // as wide, so that what follows does not move from under the pointer
        ImGui::BeginGroup();
        ImGui::Dummy({width, 0});
        ImGui::SameLine(0.01F, 0);
        label(editor.scene().known_music ? "No pulse" : "", colour::quiet);
        return ImGui::EndGroup();
    }
    ImGui::SetNextItemWidth(width);
    if (double tempo = recorded / editor.scene().stretch;
        number_field("##tempo", tempo, {recorded / 4, recorded * 2, recorded}, 0.2F, "%.0f bpm",
                     "The speed, in beats a minute"))
        editor.apply(set_stretch, recorded / tempo);
}

void key_names(const SceneEditor& editor) {
    const std::optional<Key> own = editor.scene().music().key;
    const std::optional<Key> heard = heard_key(editor.scene());
    ImGui::AlignTextToFramePadding();
    label(!own || !heard ? "" : own == heard ? own->name() : own->name() + " to " + heard->name());
}

void click_switch(SceneEditor& editor) {
    bool on = has_role(editor.scene(), Role::click);
    const DisabledBy disabled(on ? "" : without_pulse(editor.scene()));
    if (toggle("Click", on, "A click on every beat. It is a source, with a fader and a place on the stage."))
        editor.apply(set_click, on);
}

void practice_panel(SceneEditor& editor, const Transport& transport, Settings& settings) {
    const DisabledBy disabled(unless(!editor.scene().is_live(), "A live input has no bars"));
    heading("What was found");
    grid_corrections(editor);
    key_correction(editor);
    heading("Rhythm");
    rhythm_controls(editor);
    heading("Playing along");
    drill_controls(editor, transport);
    input_choice(transport, settings.take_input);
}

void lyrics_view(const Lyrics& lyrics, Seconds playhead, Seconds duration) {
    const std::vector<Lyrics::Line>& lines = lyrics.lines;
    const std::ptrdiff_t now =
        lyrics.timed ? std::ranges::upper_bound(lines, playhead, {}, &Lyrics::Line::time) - lines.begin() - 1
                     : static_cast<std::ptrdiff_t>(playhead / (duration + Seconds{0.001}) *
                                                   static_cast<double>(lines.size()));
    const ImVec2 room = ImGui::GetContentRegionAvail();
    const ImVec2 middle = ImGui::GetCursorScreenPos() + room * 0.5F;
    for (std::ptrdiff_t line = std::max<std::ptrdiff_t>(now - 1, 0);
         line <= std::min(now + 1, std::ssize(lines) - 1); ++line) {
        const Face face = line == now && lyrics.timed ? Face::strong : Face::text;
        paint_text(middle + ImVec2(0, room.y / 3 * static_cast<float>(line - now)), {0.5F, 0.5F},
                   fitted(lines[line].text, room.x, face), face == Face::strong ? colour::ink : colour::quiet,
                   face);
        if (line == now)
            map_area("lyric", middle, middle, lines[line].text);
    }
}

} // namespace acousma
