#include "app/ui/views/source_menu.hpp"

#include "app/scene/entities.hpp"
#include "app/scene/separation_operations.hpp"
#include "app/scene/source_operations.hpp"
#include "app/ui/shell/widgets.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

constexpr const char* not_live = "This cannot be done to a live input";
constexpr const char* not_analysable = "That needs a recorded sound in mono or stereo";

void merge_menu(SceneEditor& editor, const Source& source) {
    if (!begin_menu("Merge with", unless(source.is_entity() && !source.live_slot,
                                         "Only the sources of one recording can be merged")))
        return;
    for (const Source& other : editor.scene().sources)
        if (can_merge(source, other) && choice(shown_name(other, editor.scene()), false))
            editor.apply(merge_entities, source.id, other.id);
    ImGui::EndMenu();
}

void split_menu(SceneEditor& editor, const Source& source) {
    const SourceId id = source.id;
    if (!begin_menu(
            "Split further",
            unless(source.is_analysable() && can_split(editor.scene()),
                   "That needs a recorded sound in mono or stereo, and room in the scene for its parts")))
        return;
    if (menu_item("Into lead, bass, percussion and rest"))
        editor.apply(split_further, id, SplitInto::parts);
    if (menu_item("Into two voices"))
        editor.apply(split_further, id, SplitInto::voices);
    tip("Two instruments that play different notes, even in mono");
    ImGui::EndMenu();
}

void resynthesis_menu(SceneEditor& editor, const Source& source) {
    if (!begin_menu("Resynthesise", unless(source.is_analysable(), not_analysable)))
        return;
    constexpr const char* of_formants =
        "For one voice. Its formants stay where they are, at the pitch that it is set to";
    for (const auto& [model, name, help] :
         {std::tuple{SoundModel::damped, "From damped sinusoids",
                     "For any sound, at the pitch that it is set to"},
          std::tuple{SoundModel::fm, "By FM", of_formants},
          std::tuple{SoundModel::summation, "By summation formulae", of_formants},
          std::tuple{SoundModel::filter, "As a source and a filter", of_formants}}) {
        if (menu_item(name))
            editor.apply(resynthesise_source, source.id, model);
        tip(help);
    }
    ImGui::EndMenu();
}

} // namespace

void corrections_menu(const char* name, SceneEditor& editor, Degrees clicked) {
    const Analysis* analysis = editor.project().analysis();
    if (analysis == nullptr || !ImGui::BeginPopup(name))
        return;
    const Recording recording = analysis->found.directions.recording;
    heading("Correct what was found");
    if (button(fmt::format("There is a source here, at {}°", std::lround(clicked.value)).c_str(),
               "Separate again with this direction too")) {
        editor.apply(add_direction, recording, clicked, std::nullopt);
        ImGui::CloseCurrentPopup();
    }
    row("Recording");
    if (int kind = static_cast<int>(recording);
        segmented({"Panned", "Binaural", "Spaced"}, kind,
                  "How the recording places its sources: by level, as in a studio; as a head hears them; "
                  "or by delay and level, as two microphones do. "
                  "It was told from the signal; change it if that is wrong."))
        editor.apply(separate_again, LocateOptions{.recording = static_cast<Recording>(kind)});
    const std::size_t count = correctable_directions(editor.scene()).size();
    row("Directions");
    if (button("Fewer", "Separate into one direction fewer", unless(count > 1, "There is only one")))
        editor.apply(separate_again, LocateOptions{recording, count - 1});
    ImGui::SameLine();
    label(std::to_string(count));
    ImGui::SameLine();
    if (button("More", "Separate into one direction more",
               unless(count < most_sources, "No more can be told apart")))
        editor.apply(separate_again, LocateOptions{recording, count + 1});
    ImGui::EndPopup();
}

void source_menu(const char* name, SceneEditor& editor, PartialEditor& partials, SourceId id) {
    const Scene& scene = editor.scene();
    const Source* source = scene.find(id);
    if (source == nullptr || !ImGui::BeginPopup(name))
        return;
    const Analysis* analysis = editor.project().analysis();
    std::vector<Degrees> origins = correctable_directions(scene);
    const bool correctable =
        source->is_entity() && analysis != nullptr && origins.size() > 1 && !is_song_part(*source, scene);
    const bool surrounds = source->mix.role == Role::ambience;

    if (menu_item("Back to origin", "R"))
        editor.apply(send_home, std::array{id});
    if (menu_item("Surround the listener", nullptr, surrounds,
                  unless(!source->is_metronome(), "Spread does that for a click")))
        editor.apply(set_role, id, surrounds ? Role::source : Role::ambience);
    tip("On more than two loudspeakers, play it from all sides, as suits reverberation");
    if (const Metres reference = source->mix.reference;
        reference > Metres{0} &&
        menu_item(fmt::format("Constant level within {:.2f} m", reference.value).c_str(), nullptr, true))
        editor.apply(set_reference_distance, id, Metres{0});
    if (menu_item("Show its partials", "P", false, unless(source->is_analysable(), not_analysable)))
        partials.open(*source);
    tip("Half a minute of it, from the playhead on");
    split_menu(editor, *source);
    resynthesis_menu(editor, *source);
    if (menu_item(
            "Not a source", nullptr, false,
            unless(correctable, "This is for one of several directions that were found in a recording")) &&
        correctable) {
        std::erase(origins, source->origin.azimuth);
        editor.apply(separate_at, analysis->found.directions.recording, origins);
    }
    tip("Separate again without this direction: its sound goes to the others");
    merge_menu(editor, *source);
    if (menu_item("Remove", "Delete", false, unless(!scene.is_live(), not_live)))
        editor.apply(remove_sources, std::array{id});
    tip("Take it and its sound out of the scene");
    ImGui::EndPopup();
}

} // namespace acousma
