#include "app/ui/views/panels.hpp"

#include "app/formats/layout_file.hpp"
#include "app/ui/shell/widgets.hpp"
#include "audio/files/pending_file.hpp"

#include <utility>

namespace acousma {
namespace {

using Purpose = FileDialog::Purpose;

void file_buttons(Session& session, FileDialog& dialog) {
    std::optional<Layout>& layout = session.layout();
    if (button("Import…", "Open a layout of Acousma, the IEM plug-ins, SoundScape Renderer or SpatGRIS"))
        dialog.ask({"Import a layout", Purpose::open, {".json", ".asd", ".xml"}, [&](const auto& file) {
                        session.attempt([&] { session.use_new_layout(load_layout(file)); });
                    }});
    const auto save_button = [&](const char* text, const char* help, std::string (*as_text)(const Layout&)) {
        ImGui::SameLine();
        if (button(text, help, layout && !layout->fault()) && layout)
            dialog.ask({"Save the layout",
                        Purpose::save,
                        {".json"},
                        [&session, content = as_text(*layout)](const auto& file) {
                            session.attempt([&] { write_text_file(file, content); });
                        },
                        "layout.json"});
    };
    save_button("Save…", "Save this layout, for --layout or another day", layout_text);
    save_button("Export IEM…", "For the IEM plug-ins, which take no delays and no subwoofers",
                iem_layout_text);
    ImGui::SameLine();
    if (button("Forget", "Take this layout off the list, and go back to headphones",
               layout && !is_preset(*layout)) &&
        layout)
        session.shelf.forget(std::exchange(layout, std::nullopt).value_or(Layout()).name);
}

/// False if the user has removed it.
bool speaker_row(Session& session, Speaker& speaker, std::size_t index) {
    const auto cell = [](const char* id, double& value, const Range& range, float per_pixel,
                         const char* format, const char* help) {
        ImGui::TableNextColumn();
        ImGui::SetNextItemWidth(-FLT_MIN);
        return number_field(id, value, range, per_pixel, format, help);
    };
    auto channel = static_cast<double>(speaker.channel);
    if (cell("##channel", channel, {1, highest_channel, static_cast<double>(index + 1)}, 0.05F, "%.0f",
             "The output it is wired to"))
        speaker.channel = std::lround(channel);
    cell("##azimuth", speaker.position.azimuth.value, {-180, 180, 0}, 0.5F, "%.0f°",
         "Azimuth: 0 is ahead, positive is left");
    cell("##elevation", speaker.position.elevation.value, {-90, 90, 0}, 0.5F, "%.0f°", "Elevation");
    cell("##distance", speaker.position.distance.value, {0.1, 100, 2}, 0.01F, "%.2f", "Distance in metres");
    cell("##gain", speaker.gain.value, {-60, 12, 0}, 0.05F, "%+.1f", "Gain correction in decibels");
    double milliseconds = 1000 * speaker.delay.value;
    if (cell("##delay", milliseconds, {0, 1000 * longest_speaker_delay.value, 0}, 0.05F, "%.2f",
             "Delay in milliseconds"))
        speaker.delay = {milliseconds / 1000};
    ImGui::TableNextColumn();
    ImGui::BeginGroup();
    toggle("M", speaker.mute, "Mute this loudspeaker", px(20), colour::warning);
    ImGui::SameLine(0, px(2));
    toggle("S", speaker.solo, "Hear only this loudspeaker, and any others in solo", px(20));
    ImGui::SameLine(0, px(2));
    toggle("Sub", speaker.subwoofer, "A subwoofer: it plays what is below the crossover", px(32));
    ImGui::SameLine(0, px(2));
    toggle("Ø", speaker.inverted, "Reverse its polarity", px(20));
    ImGui::SameLine(0, px(2));
    if (icon_button(Icon::sound, "Play bursts of noise from it, to hear which it is",
                    session.identified == index))
        session.identified = session.identified == index ? std::nullopt : std::optional(index);
    ImGui::SameLine(0, px(2));
    const bool removed = icon_button(Icon::close, "Remove it", false, px(20));
    ImGui::EndGroup();
    paint_meter({ImGui::GetItemRectMin().x, ImGui::GetItemRectMax().y + px(1)},
                {ImGui::GetItemRectSize().x, px(2)},
                index < most_speakers ? session.transport.speaker_level(index) : 0, colour::ink);
    return !removed;
}

void speaker_table(Session& session, Layout& layout) {
    if (!ImGui::BeginTable("speakers", 7, ImGuiTableFlags_SizingStretchSame))
        return;
    ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, ImVec2(px(1), px(3)));
    const std::array titles{"Out", "Azim.", "Elev.", "m", "dB", "ms"};
    for (const char* title : titles)
        ImGui::TableSetupColumn(title);
    ImGui::TableSetupColumn("", ImGuiTableColumnFlags_WidthFixed, px(146));
    for (const char* title : titles) {
        ImGui::TableNextColumn();
        label(title, colour::quiet, Face::small);
    }
    for (std::size_t i = 0; i < layout.speakers.size(); ++i) {
        ImGui::TableNextRow();
        ImGui::PushID(static_cast<int>(i));
        if (!speaker_row(session, layout.speakers[i], i))
            layout.speakers.erase(layout.speakers.begin() + static_cast<std::ptrdiff_t>(i));
        ImGui::PopID();
    }
    ImGui::PopStyleVar();
    ImGui::EndTable();
}

/// For what a calibration left in the layout, to compare with and without.
void correction_switches(Layout& layout) {
    const bool has_equalisers =
        std::ranges::any_of(layout.speakers, [](const Speaker& s) { return !s.equaliser.empty(); });
    if (has_equalisers)
        toggle("Equalise", layout.equalise,
               "Switch the loudspeakers' equalisers off to compare. They are kept.");
    if (std::ranges::none_of(layout.speakers, [](const Speaker& s) { return s.ears.has_value(); }))
        return;
    if (has_equalisers)
        ImGui::SameLine();
    toggle("Own ears", layout.own_ears,
           "Use the responses that were measured at your ears: for transaural panning, "
           "and to preview this hall on headphones. Switch them off for another listener.");
}

void layout_editor(Session& session, Layout& layout) {
    if (const auto fault = layout.fault())
        paragraph("This layout is not in use yet: " + *fault + ".", colour::warning);
    if (const std::string notice = layout_notice(layout); !notice.empty())
        paragraph("In this layout " + notice + ".", colour::warning);
    correction_switches(layout);
    speaker_table(session, layout);
    if (button("Add a loudspeaker", "Then drag it on the stage", layout.speakers.size() < most_speakers))
        layout.speakers.push_back(
            {.channel = std::min(layout.channels() + 1, highest_channel), .position = {{180}, {0}, {2}}});
    if (std::ranges::any_of(layout.speakers, &Speaker::subwoofer)) {
        row("Crossover");
        if (slider("##crossover", layout.crossover_hz, {0, 200, 80},
                   layout.crossover_hz > 0 ? "%.0f Hz" : "Off (%.0f Hz)",
                   "Below this the subwoofers take over; when off, they are silent") &&
            layout.crossover_hz < 20)
            layout.crossover_hz = 0;
    }
}

void panner_chooser(PanningLaw& law) {
    const auto help = [](const PannerKind& kind) { return std::string(kind.label) + " " + kind.help; };
    ImGui::SetNextItemWidth(px(150));
    if (!begin_choices("##panner", kind_of(law).label))
        return tip(help(kind_of(law)));
    for (int index = 0; const PannerKind& kind : panner_kinds()) {
        if (choice(help(kind), &kind == &kind_of(law)))
            law = static_cast<PanningLaw>(index);
        ++index;
    }
    ImGui::EndCombo();
}

} // namespace

void layout_chooser(Session& session) {
    std::optional<Layout>& layout = session.layout();
    const std::string name = layout ? layout->name : "Headphones";
    if (!begin_choices("##layout", name))
        return tip("What you are listening on");
    if (choice("Headphones", !layout))
        layout.reset();
    for (const Layout& preset : preset_layouts())
        if (choice(preset.name, layout == preset))
            layout = preset;
    if (!session.shelf.layouts().empty())
        ImGui::Separator();
    for (const Layout& kept : session.shelf.layouts())
        if (choice(kept.name, layout && layout->name == kept.name))
            layout = kept;
    ImGui::EndCombo();
}

void speakers_panel(Session& session, FileDialog& dialog) {
    Settings& settings = session.settings;
    file_buttons(session, dialog);
    std::optional<Layout>& layout = session.layout();
    if (!layout)
        return paragraph(
            "You are listening on headphones. Choose a layout above, import your own, or calibrate.");
    panner_chooser(settings.law);
    ImGui::SameLine();
    toggle("Preview on headphones", settings.preview, "Hear these loudspeakers through a virtual head");
    layout_editor(session, *layout);
}

} // namespace acousma
