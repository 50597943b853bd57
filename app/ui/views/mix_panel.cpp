#include "app/ui/views/panels.hpp"

#include "app/ui/shell/widgets.hpp"

namespace acousma {
namespace {

void named_mixes_menu(MixKeeper& mixes, Project& project, Messages& messages) {
    static std::vector<std::string> names;
    static std::string typed;
    if (button("Mixes…", "Keep this mix under a name, or use one that you have kept"))
        ImGui::OpenPopup("mixes");
    if (!ImGui::BeginPopup("mixes"))
        return;
    if (ImGui::IsWindowAppearing())
        names = named_mixes();
    for (const std::string& name : std::vector(names)) {
        ImGui::PushID(name.c_str());
        if (std::error_code ignored; icon_button(Icon::close, "Delete the mix " + name) &&
                                     std::filesystem::remove(file_of_mix(name), ignored))
            names = named_mixes();
        ImGui::SameLine();
        ImGui::AlignTextToFramePadding();
        if (Notices unheeded; choice(name, false))
            messages.attempt([&] { mixes.use(project, load_mix(file_of_mix(name), unheeded)); });
        ImGui::PopID();
    }
    label("Keep this mix as", colour::quiet);
    ImGui::SetNextItemWidth(px(180));
    const bool entered = text_field("##mix name", typed, ImGuiInputTextFlags_EnterReturnsTrue);
    ImGui::SameLine();
    const bool replaces = std::ranges::count(names, typed) > 0;
    if ((button(replaces ? "Replace" : "Keep", "--mix takes this name too",
                unless(!typed.empty(), "Type a name first")) ||
         entered) &&
        !typed.empty()) {
        messages.attempt([&] { save_mix(mixes.mix_in_use(project), file_of_mix(std::exchange(typed, ""))); });
        ImGui::CloseCurrentPopup();
    }
    ImGui::EndPopup();
}

} // namespace

void mix_controls(MixKeeper& mixes, Project& project, Messages& messages) {
    const float width = ImGui::GetContentRegionAvail().x;
    row("Mix for", 62);
    int scope = MixKeeper::applies_to(project) && !mixes.song_has_own_mix() ? 0 : 1;
    if (const DisabledBy disabled(unless(project.is_song(), project.scene().is_live()
                                                                ? "A live input has the mix for all songs"
                                                                : "A scene keeps its mix in its own file"));
        segmented({"All songs", "This song"}, scope,
                  "What you set holds for the next song and the next day, unless a song has a mix of its "
                  "own. Either is remembered.",
                  width - px(62)))
        mixes.give_own_mix(project, scope == 1);
    row("", 62);
    named_mixes_menu(mixes, project, messages);
    ImGui::SameLine();
    if (button("Reset", "Everything as it was recorded"))
        mixes.use(project, {});
}

} // namespace acousma
