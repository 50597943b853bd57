#include "app/ui/views/panels.hpp"

#include "app/formats/layout_file.hpp"
#include "app/scene/speaker_labels.hpp"
#include "app/ui/shell/widgets.hpp"
#include "audio/files/pending_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <sstream>
#include <utility>

namespace acousma {
namespace {

using Purpose = FileDialog::Purpose;

void file_buttons(HallEditor& hall, Messages& messages, FileDialog& dialog) {
    const std::optional<Layout>& layout = hall.layout();
    if (button("Import…", "Open a layout of Acousma, the IEM plug-ins, SoundScape Renderer or SpatGRIS"))
        dialog.ask({"Import a layout", Purpose::open, {".json", ".asd", ".xml"}, [&](const auto& file) {
                        messages.attempt([&] { hall.adopt(load_layout(file)); });
                    }});
    const auto save_button = [&](const char* text, const char* help, std::string (*as_text)(const Layout&)) {
        ImGui::SameLine();
        if (button(text, help, !layout ? "Headphones have no layout" : layout->fault().value_or("")) &&
            layout)
            dialog.ask({"Save the layout",
                        Purpose::save,
                        {".json"},
                        [&messages, content = as_text(*layout)](const auto& file) {
                            messages.attempt([&] { write_text_file(file, content); });
                        },
                        "layout.json"});
    };
    save_button("Save…", "Save this layout, for --layout or another day", layout_text);
    save_button("Export IEM…", "For the IEM plug-ins, which take no delays and no subwoofers",
                iem_layout_text);
    ImGui::SameLine();
    if (button("Forget", "Take this layout off the list, and go back to headphones",
               unless(layout && !is_preset(*layout), "Only a layout of your own can be forgotten")))
        hall.forget_layout();
}

void noise_button(HallEditor& hall, std::size_t index) {
    const bool sounds = hall.identified == index;
    if (!icon_button(Icon::sound, "Play bursts of noise from it, to hear which it is", sounds))
        return;
    hall.stop_noise();
    if (!sounds)
        hall.identified = index;
}

std::vector<std::string> split_at_commas(const std::string& text) {
    std::vector<std::string> names;
    std::istringstream list(text);
    for (std::string name; std::getline(list >> std::ws, name, ',');)
        if (name.erase(name.find_last_not_of(' ') + 1); !name.empty() && std::ranges::count(names, name) == 0)
            names.push_back(name);
    return names;
}

void names_row(HallEditor& hall, const Speaker& before, std::size_t index) {
    SpeakerLabels labels = labels_of(before);
    Speaker speaker = before;
    ImGui::AlignTextToFramePadding();
    label(std::to_string(speaker.channel), colour::quiet);
    ImGui::SameLine(px(30));
    ImGui::SetNextItemWidth(px(130));
    bool typed = text_field("##speaker name", labels.name);
    tip("Its name");
    ImGui::SameLine(0, px(3));
    ImGui::SetNextItemWidth(-px(92));
    if (std::string groups = fmt::format("{}", fmt::join(labels.groups, ", "));
        text_field("##speaker groups", groups)) {
        labels.groups = split_at_commas(groups);
        typed = true;
    }
    tip("The groups that it is in, with commas between. A source can feed each group on a fader.");
    ImGui::SameLine(0, px(3));
    if (toggle("Direct", speaker.direct_out,
               "Keep it from the panner, for sources that feed it alone or by a group", px(56)) ||
        typed)
        hall.apply(set_speaker, index, with_labels(speaker, labels));
    ImGui::SameLine(0, px(3));
    noise_button(hall, index);
}

void names_table(HallEditor& hall, const Layout& layout) {
    for (const auto& [title, left] :
         {std::pair{"Out", 0.0F}, std::pair{"Name", 30.0F}, std::pair{"Groups", 163.0F}}) {
        if (left > 0)
            ImGui::SameLine(px(left));
        label(title, colour::quiet, Face::small);
    }
    for (std::size_t i = 0; i < layout.speakers.size(); ++i) {
        ImGui::PushID(static_cast<int>(i));
        names_row(hall, layout.speakers[i], i);
        ImGui::PopID();
    }
}

/// A ring, pairs or a dome of any size.
void layout_maker(HallEditor& hall) {
    static int shape = 0;
    static std::array<std::string, 3> counts{"12", "8", "12,8,4"};
    segmented({"Ring", "Pairs", "Dome"}, shape,
              "An even ring, numbered from ahead to the left; or numbered in pairs from the front; or rings "
              "from the ears up");
    ImGui::SameLine(0, px(3));
    ImGui::SetNextItemWidth(px(110));
    text_field("##loudspeakers", counts.at(shape));
    tip("How many loudspeakers; for a dome, in each ring");
    ImGui::SameLine(0, px(3));
    std::string name = std::array{"ring:", "pairs:", "dome:"}.at(shape) + counts.at(shape);
    std::erase(name, ' ');
    if (const std::optional<Layout> made = preset_layout(name);
        button("Make", "Use this layout", unless(made.has_value(), "That count makes no such layout")))
        hall.apply(use_layout, made);
}

void speaker_row(HallEditor& hall, const Speaker& before, std::size_t index, float level) {
    Speaker speaker = before;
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
    noise_button(hall, index);
    ImGui::SameLine(0, px(2));
    if (icon_button(Icon::close, "Remove it", false, px(20)))
        hall.apply(remove_speaker, index);
    else if (speaker != before)
        hall.apply(set_speaker, index, speaker);
    ImGui::EndGroup();
    paint_meter({ImGui::GetItemRectMin().x, ImGui::GetItemRectMax().y + px(1)},
                {ImGui::GetItemRectSize().x, px(2)}, level, colour::ink);
}

void speaker_table(HallEditor& hall, const Layout& layout, const Transport& transport) {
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
        speaker_row(hall, layout.speakers[i], i, i < most_speakers ? transport.speaker_level(i) : 0);
        ImGui::PopID();
    }
    ImGui::PopStyleVar();
    ImGui::EndTable();
}

/// For what a calibration left in the layout, to compare with and without.
void correction_switches(HallEditor& hall, const Layout& layout) {
    const bool has_equalisers =
        std::ranges::any_of(layout.speakers, [](const Speaker& s) { return !s.equaliser.empty(); });
    if (bool on = layout.equalise;
        has_equalisers &&
        toggle("Equalise", on, "Switch the loudspeakers' equalisers off to compare. They are kept."))
        hall.apply(use_equalisers, on);
    if (std::ranges::none_of(layout.speakers, [](const Speaker& s) { return s.ears.has_value(); }))
        return;
    if (has_equalisers)
        ImGui::SameLine();
    if (bool on = layout.own_ears;
        toggle("Own ears", on,
               "Use the responses that were measured at your ears: for transaural panning, "
               "and to preview this hall on headphones. Switch them off for another listener."))
        hall.apply(use_own_ears, on);
}

void layout_editor(HallEditor& hall, const Layout& layout, const Transport& transport) {
    if (const auto fault = layout.fault())
        paragraph("This layout is not in use yet: " + *fault + ".", colour::warning);
    if (const std::string notice = layout_notice(layout); !notice.empty())
        paragraph("In this layout " + notice + ".", colour::warning);
    correction_switches(hall, layout);
    static int table = 0;
    segmented({"Places", "Names"}, table, "Where the loudspeakers stand, or their names and groups");
    ImGui::SameLine();
    if (bool on = hall.walk.has_value();
        toggle("Test all", on, "Noise from each loudspeaker in turn, and bass from each subwoofer")) {
        hall.stop_noise();
        if (on)
            hall.walk.emplace();
    }
    if (hall.identified && *hall.identified < layout.speakers.size()) {
        ImGui::SameLine();
        label("Loudspeaker " + number_and_name(layout.speakers[*hall.identified]));
    }
    if (table == 0)
        speaker_table(hall, layout, transport);
    else
        names_table(hall, layout);
    if (button("Add a loudspeaker", "Then drag it on the stage",
               unless(layout.speakers.size() < most_speakers, "A layout holds no more")))
        hall.apply(add_speaker);
    if (std::ranges::any_of(layout.speakers, &Speaker::subwoofer)) {
        row("Crossover");
        if (double hz = layout.crossover_hz;
            slider("##crossover", hz, {0, 200, 80}, hz > 0 ? "%.0f Hz" : "Off (%.0f Hz)",
                   "Below this the subwoofers take over; when off, they are silent"))
            hall.apply(set_crossover, hz);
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

void layout_chooser(HallEditor& hall) {
    const std::optional<Layout>& layout = hall.layout();
    const std::string name = layout ? layout->name : "Headphones";
    if (!begin_choices("##layout", name))
        return tip("What you are listening on");
    if (choice("Headphones", !layout))
        hall.apply(use_layout, std::nullopt);
    for (const Layout& preset : preset_layouts())
        if (choice(preset.name, layout == preset))
            hall.apply(use_layout, preset);
    if (!hall.shelf().layouts().empty())
        ImGui::Separator();
    for (const Layout& kept : hall.shelf().layouts())
        if (choice(kept.name, layout && layout->name == kept.name))
            hall.apply(use_layout, kept);
    ImGui::EndCombo();
}

void speakers_panel(HallEditor& hall, Settings& settings, const Transport& transport, Messages& messages,
                    FileDialog& dialog) {
    file_buttons(hall, messages, dialog);
    layout_maker(hall);
    const std::optional<Layout>& layout = hall.layout();
    if (!layout)
        return paragraph(
            "You are listening on headphones. Choose a layout above, import your own, or calibrate.");
    panner_chooser(settings.law);
    ImGui::SameLine();
    toggle("Preview on headphones", settings.preview, "Hear these loudspeakers through a virtual head");
    layout_editor(hall, *layout, transport);
}

} // namespace acousma
