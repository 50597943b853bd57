#include "app/ui/views/source_menu.hpp"

#include "app/scene/entities.hpp"
#include "app/ui/shell/widgets.hpp"

namespace acousma {
namespace {

void merge_menu(Scene& scene, const Source& source) {
    SourceId absorbed = 0;
    for (const Source& other : scene.sources)
        if (other.id != source.id && can_merge(source, other) && choice(other.name, false))
            absorbed = other.id;
    if (absorbed != 0)
        merge_entities(scene, source.id, absorbed);
}

std::optional<Piece::Split> split_menu(bool enabled) {
    if (!ImGui::BeginMenu("Split further", enabled))
        return {};
    std::optional<Piece::Split> chosen;
    if (ImGui::MenuItem("Into lead, bass, percussion and rest"))
        chosen = Piece::Split::parts;
    if (ImGui::MenuItem("Into two voices"))
        chosen = Piece::Split::voices;
    tip("Two instruments that play different notes, even in mono");
    ImGui::EndMenu();
    return chosen;
}

void resynthesis_menu(Piece& piece, const Source& source) {
    if (!ImGui::BeginMenu("Resynthesise", !source.live_slot && !piece.refining()))
        return;
    constexpr const char* of_formants =
        "For one voice. Its formants stay where they are, at the pitch that it is set to";
    for (const auto& [model, name, help] :
         {std::tuple{SoundModel::damped, "From damped sinusoids",
                     "For any sound, at the pitch that it is set to"},
          std::tuple{SoundModel::fm, "By FM", of_formants},
          std::tuple{SoundModel::summation, "By summation formulae", of_formants},
          std::tuple{SoundModel::filter, "As a source and a filter", of_formants}}) {
        if (ImGui::MenuItem(name))
            piece.resynthesise(source, model);
        tip(help);
    }
    ImGui::EndMenu();
}

} // namespace

void source_menu(const char* name, Session& session, SourceId id) {
    Scene& scene = session.scene();
    Source* source = scene.find(id);
    if (source == nullptr || !ImGui::BeginPopup(name))
        return;
    std::vector<Degrees> origins = session.piece().directions();
    const bool correctable = source->origin && session.piece().analysis() != nullptr && origins.size() > 1 &&
                             !is_song_part(*source, scene);
    if (ImGui::MenuItem("Back to origin", "R"))
        source->go_home();
    if (ImGui::MenuItem("Surround the listener", nullptr, source->role == Role::ambience))
        source->role = source->role == Role::ambience ? Role::source : Role::ambience;
    tip("On more than two loudspeakers, play it from all sides, as suits reverberation");
    if (ImGui::MenuItem("Show its partials", "P", false, !source->live_slot))
        session.desk.begin(*source, scene.stretch);
    tip("Half a minute of it, from the playhead on");
    if (const auto into = split_menu(session.piece().can_split(*source))) {
        session.piece().split(id, *into);
        return ImGui::EndPopup(); // the source is gone
    }
    resynthesis_menu(session.piece(), *source);
    if (ImGui::MenuItem("Not a source", nullptr, false, correctable)) {
        std::erase(origins, source->origin);
        session.piece().separate_at(origins);
    }
    tip("Separate again without this direction: its sound goes to the others");
    if (ImGui::BeginMenu("Merge with", source->origin && !scene.is_live())) {
        merge_menu(scene, *source);
        ImGui::EndMenu();
    }
    if (ImGui::MenuItem("Remove", "Delete", false, !scene.is_live()))
        remove_source(session, id);
    tip("Take it and its sound out of the scene");
    ImGui::EndPopup();
}

void remove_source(Session& session, SourceId id) {
    std::erase_if(session.scene().sources,
                  [&](const Source& source) { return source.id == id && !source.live_slot; });
}

} // namespace acousma
