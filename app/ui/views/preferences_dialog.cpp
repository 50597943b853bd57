#include "app/ui/views/panels.hpp"

#include "app/tasks/stem_cache.hpp"
#include "app/ui/shell/widgets.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

void hrtf_chooser(const std::string& hrtf, PlaybackSetup& setup, FileDialog& dialog) {
    const std::string name = hrtf.empty()           ? "KEMAR"
                             : hrtf == "parametric" ? "Parametric"
                                                    : std::filesystem::path(hrtf).filename().string();
    row("Head");
    if (begin_choices("##head", name)) {
        if (choice("KEMAR", hrtf.empty()))
            setup.choose_hrtf("");
        if (choice("Parametric", hrtf == "parametric"))
            setup.choose_hrtf("parametric");
        if (choice("A SOFA file…", false))
            dialog.ask({"Open an HRTF", FileDialog::Purpose::open, {".sofa"}, [&](const auto& file) {
                            setup.choose_hrtf(file);
                        }});
        ImGui::EndCombo();
    } else {
        tip("For headphones and transaural panning. KEMAR is a measured dummy head. "
            "Parametric colours nothing, but cannot tell front from back.");
    }
}

void cache_controls(double& gigabytes) {
    static std::uintmax_t used = 0;
    bool changed = ImGui::IsWindowAppearing();
    row("At most");
    ImGui::SetNextItemWidth(px(90));
    ImGui::BeginGroup();
    number_field("##cache size", gigabytes, {0, 100'000, Settings().stem_cache_gb}, 0.1F, "%.1f GB",
                 "A song of four minutes takes about 0.35 GB. With 0, nothing is kept.");
    ImGui::EndGroup();
    if (ImGui::IsItemDeactivatedAfterEdit()) { // and not on the way there
        StemCache(gigabytes).trim();
        changed = true;
    }
    ImGui::SameLine();
    if (button("Empty", "Songs are then separated again. Your mixes stay.",
               unless(used > 0, "Nothing is kept"))) {
        StemCache().clear();
        changed = true;
    }
    if (changed)
        used = StemCache().bytes();
    ImGui::SameLine();
    label(fmt::format("{:.2f} GB in use", static_cast<double>(used) / 1e9), colour::quiet);
}

} // namespace

bool preferences_dialog(Settings& settings, PlaybackSetup& setup, FileDialog& dialog, bool escaped) {
    if (!begin_dialog("Preferences", {480, 0}))
        return true;
    hrtf_chooser(settings.hrtf, setup, dialog);
    latency_chooser(settings.latency);
    row("ReplayGain");
    if (int kind = static_cast<int>(settings.replay_gain); segmented(
            {"Off", "Track", "Album"}, kind, "Even out the levels of songs, or of albums, as their tags say"))
        settings.replay_gain = static_cast<ReplayGain>(kind);
    heading("Separated songs");
    paragraph(
        "Their parts are kept on the disk, so that they open at once. Those unused for longest go first.");
    cache_controls(settings.stem_cache_gb);
    ImGui::Separator();
    const bool closed = button("Close", "") || escaped;
    if (closed)
        ImGui::CloseCurrentPopup();
    ImGui::EndPopup();
    return !closed;
}

} // namespace acousma
