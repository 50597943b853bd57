#include "app/tasks/project_writer.hpp"

#include "app/formats/fingerprint.hpp"

namespace acousma {
namespace fs = std::filesystem;
namespace {

/// Has the stems that belong to another scene written anew, so that `file` outlives that scene's folder.
void disown_stems(Scene& scene, const fs::path& earlier, const fs::path& file) {
    const auto same_folder = [](const fs::path& a, const fs::path& b) {
        std::error_code ignored;
        return fs::equivalent(fs::absolute(a).parent_path(), fs::absolute(b).parent_path(), ignored);
    };
    const fs::path own_stem = file.parent_path() / (file.stem().string() + "-stems") / "any";
    const bool leaves_folder = is_scene_file(earlier) && !same_folder(earlier, file);
    for (Source& source : scene.sources)
        source.regions.edit(
            [&, is_stem = source.is_entity() || source.mix.role == Role::ambience](Regions& regions) {
                for (Region& region : regions) {
                    const fs::path sound = region.asset.file();
                    const bool saved_elsewhere =
                        sound.parent_path().string().ends_with("-stems") && !same_folder(sound, own_stem);
                    if (saved_elsewhere ||
                        (is_stem && leaves_folder && !sound.empty() && same_folder(sound, earlier)))
                        region.asset = region.asset.stored_in({});
                }
            });
}

} // namespace

void ProjectWriter::save(const fs::path& file, const std::function<void()>& then, Overwrite overwrite) {
    const Project& open = **open_;
    const bool guards = overwrite == Overwrite::if_unchanged && file == open.file;
    const auto task = [this, file, then, guards, project = std::weak_ptr(*open_), earlier = open.file,
                       record = open.saved, calibration = open.calibration_file, view = open.view](
                          const ProjectState& state, const Progress& progress) -> Jobs::Finish {
        if (const std::string now = guards ? fingerprint_of(file) : "";
            !now.empty() && now != record->fingerprint)
            return [this, file, then, project] {
                if (project.lock() == *open_)
                    conflict = {file, then};
                else
                    messages_->fail(file.string() +
                                    ": it was not saved, because something else has changed it");
            };
        SceneFile content{state.scene, state.hall->layout, calibration, view};
        std::erase_if(content.scene.sources,
                      [](const Source& source) { return source.live_slot.has_value(); });
        use_stored_files(content.scene, record->assets);
        disown_stems(content.scene, earlier, file);
        for (const auto& [id, stem] : save_scene(content, file, progress))
            record->assets[id] = stem;
        record->fingerprint = fingerprint_of(file);
        return [this, file, then, project, saved = state.scene] {
            if (project.lock() == *open_) {
                (*open_)->file = file;
                (*open_)->document.mark_saved(saved);
            }
            on_saved(file);
            messages_->note("Saved " + file.string());
            if (then)
                then();
        };
    };
    enqueue("Saving " + file.filename().string(), task);
}

void ProjectWriter::export_to(const fs::path& file, std::string label, Export write) {
    enqueue(std::move(label),
            [this, file, write = std::move(write), opened = (*open_)->file,
             record = (*open_)->saved](const ProjectState& state, const Progress& progress) {
                refuse_to_overwrite(opened, file);
                for (const auto& [id, stem] : record->assets)
                    refuse_to_overwrite(stem, file);
                return [this, done = write(state.scene, progress)] { messages_->note(done); };
            });
}

void ProjectWriter::enqueue(std::string label,
                            std::function<Jobs::Finish(const ProjectState&, const Progress&)> task) {
    const std::shared_ptr<const ProjectState> snapshot = (*open_)->document.snapshot();
    const auto begin = [task = std::move(task), snapshot] {
        return [task, state = *snapshot](const Progress& progress) { return task(state, progress); };
    };
    const auto ready = [this, project = *open_, snapshot] {
        if (project != *open_) // nothing else keeps it going
            project->update();
        return project->is_final(snapshot->scene);
    };
    queue.add({std::move(label), begin, ready});
}

} // namespace acousma
