#include "app/ui/model/model_shelf.hpp"

#include <utility>

#include "app/tasks/shipped_files.hpp"

namespace acousma {

ModelShelf::ModelShelf(ModelChoice given, Settings& settings, Workspace& workspace, Jobs& jobs)
    : choice_(std::move(given)), settings_(&settings), workspace_(&workspace), jobs_(&jobs) {
    const std::string remembered = settings.song_model.value_or("");
    const NamedModel* named = model_named(remembered);
    if (choice_.model.empty() && !remembered.empty() &&
        (named == nullptr || folder_of(*named))) // else it was removed
        load(remembered, false);
}

void ModelShelf::choose(const std::string& model) {
    offering = false;
    load(model, true);
}

void ModelShelf::remove(const NamedModel& model) {
    remove_model(model);
    if (in_use() == model.name && !folder_of(model))
        choose("");
}

void ModelShelf::update() {
    if (!settings_->song_model && in_use().empty() && workspace_->project().refinement.is_song() &&
        workspace_->project().file != demo_file()) {
        settings_->song_model = "";
        offering = true;
    }
}

void ModelShelf::load(const std::string& model, bool may_fetch) {
    const NamedModel* named = model_named(model);
    const bool fetches = may_fetch && named != nullptr && !folder_of(*named);
    awaited_ = model;
    fetching_ = fetches;
    const auto task = [this, named, fetches,
                       choice = ModelChoice{model, choice_.precision}](const Progress& progress) {
        if (fetches)
            fetch_model(*named, progress);
        SongBackEnds back_ends = back_ends_for(choice, progress.part(fetches ? 1 : 0, 1));
        back_ends.all_are_songs = false; // a choice that lasts must leave other recordings their directions
        return [this, choice, back_ends] {
            choice_ = choice;
            settings_->song_model = choice.model;
            workspace_->use(back_ends);
        };
    };
    job_ = jobs_->start(fetches ? "Fetching " + model : "Loading the model", task);
}

} // namespace acousma
