#include "app/ui/views/key_edits.hpp"

#include "app/scene/source_operations.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

void select_neighbour(SceneEditor& editor, std::ptrdiff_t step) {
    const std::vector<Source>& sources = editor.scene().sources;
    if (sources.empty())
        return;
    const auto count = std::ssize(sources);
    const auto at = std::ranges::find(sources, editor.selection.last(), &Source::id) - sources.begin();
    editor.selection.only(sources[at == count ? 0 : (at + step + count) % count].id);
}

void select_all(SceneEditor& editor) {
    editor.selection.only(0);
    for (const Source& source : editor.scene().sources)
        editor.selection.pick(source.id, true);
}

/// All are muted or brought back together, as the inspected one is.
void edit_selected(SceneEditor& editor, const Mix& inspected, Command command) {
    const std::vector<SourceId> ids = editor.selection.sources();
    const auto [lowest, highest] = control_of(Automated::gain).usual;
    if (command == Command::turn_left || command == Command::turn_right)
        editor.apply(nudge_sources, ids, Position{{command == Command::turn_left ? 5.0 : -5.0}, {0}, {0}});
    else if (command == Command::further || command == Command::nearer)
        editor.apply(nudge_sources, ids, Position{{0}, {0}, {command == Command::further ? 0.1 : -0.1}});
    else if (command == Command::louder || command == Command::quieter)
        editor.apply(change_gain, ids,
                     Decibels{std::clamp(inspected.gain.value + (command == Command::louder ? 1 : -1), lowest,
                                         highest)} -
                         inspected.gain);
    else if (command == Command::mute)
        editor.apply(set_mute, ids, !inspected.mute);
    else if (command == Command::solo)
        editor.apply(set_solo, ids, !inspected.solo);
    else if (command == Command::home)
        editor.apply(send_home, ids);
}

std::vector<RegionRef> regions_meant(SceneEditor& editor) {
    const bool picked = editor.view().timeline == TimelineMode::lanes && !editor.selection.regions().empty();
    std::vector<RegionRef> refs;
    for (const Source& source : editor.scene().sources)
        for (const Region& region : *source.regions)
            if (const RegionRef ref{source.id, region.id};
                picked ? editor.selection.has(ref) : editor.selection.has(source.id))
                refs.push_back(ref);
    return refs;
}

} // namespace

void edit_sources(SceneEditor& editor, Command command) {
    if (command == Command::select_all)
        select_all(editor);
    else if (command == Command::previous_source || command == Command::next_source)
        select_neighbour(editor, command == Command::next_source ? 1 : -1);
    else if (const Source* inspected = editor.selected())
        edit_selected(editor, inspected->mix, command);
}

bool edit_regions(SceneEditor& editor, Seconds playhead, Command command) {
    if (command != Command::remove && (command < Command::cut || command > Command::loop_region))
        return false;
    const std::vector<RegionRef> refs = regions_meant(editor);
    std::vector<RegionRef> pasted;
    if ((command == Command::copy || command == Command::cut) && !refs.empty())
        editor.clipboard = copy_regions(editor.scene(), refs);
    if (command == Command::cut || command == Command::remove)
        editor.apply(remove_regions, refs);
    else if (command == Command::paste)
        editor.apply(paste_regions, editor.clipboard, playhead, editor.selection.last(), pasted);
    else if (command == Command::duplicate)
        editor.apply(duplicate_regions, refs, pasted);
    else if (command == Command::split)
        editor.apply(split_regions, refs, playhead);
    else if (command == Command::loop_region && !refs.empty())
        for (const bool looped = find_region(editor.scene(), refs.front())->loop.has_value();
             const RegionRef ref : refs)
            editor.apply(set_looped, ref, !looped);
    if (!pasted.empty())
        editor.selection.only(pasted);
    if (command != Command::remove && command != Command::copy)
        editor.view().timeline = TimelineMode::lanes;
    return true;
}

void edit_partials(PartialEditor& partials, Command command) {
    if (command == Command::remove)
        partials.apply(remove_partials);
    else if (command == Command::turn_left || command == Command::turn_right)
        partials.delay(command == Command::turn_left ? -PartialEditor::nudge : PartialEditor::nudge);
    else if (command == Command::further || command == Command::nearer)
        partials.apply(transpose_partials, command == Command::further ? 100 : -100);
    else if (command == Command::louder || command == Command::quieter)
        partials.apply(amplify_partials, Decibels{command == Command::louder ? 1.0 : -1.0});
    else if (command == Command::select_all)
        partials.select_all();
    else if (command == Command::accept)
        partials.close();
}

void go_to_next_cue(const Scene& scene, Remote& remote, Messages& messages, Seconds playhead) {
    if (const Snapshot* next = cue_after(scene, remote.cue()))
        remote.recall(scene, next->number, playhead);
    else
        messages.note(scene.cues->empty() ? "There are no cues. Store them in Hall, under Cues."
                                          : "That was the last cue");
}

void use_snapshot(SceneEditor& editor, Remote& remote, Messages& messages, Seconds playhead,
                  Command command) {
    const auto key =
        static_cast<std::size_t>(static_cast<int>(command) - static_cast<int>(Command::recall_first)) % 9 + 1;
    if (command >= Command::store_first) {
        editor.apply(store_snapshot, key, playhead);
        messages.note(fmt::format("Snapshot {} is stored", key));
    } else if (find_snapshot(editor.scene(), key) != nullptr) {
        remote.recall(editor.scene(), key, playhead);
    } else {
        messages.note(fmt::format("There is no snapshot {0}. Ctrl+{0} stores it.", key));
    }
}

} // namespace acousma
