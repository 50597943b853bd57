#include "app/ui/model/study_desk.hpp"

namespace acousma {

void StudyDesk::begin(const Source& source, double stretch) {
    job_ = jobs_->start(
        "Finding the partials",
        [this, source, start = transport_->position() * (1 / stretch)](const Progress& progress) {
            return [this, made = std::make_shared<PartialsStudy>(source, start, progress)] {
                unless_edited([this, made] { show(made); });
            };
        });
}

void StudyDesk::open(const std::filesystem::path& file) {
    job_ = jobs_->start("Opening " + file.filename().string(), [this, file](const Progress&) {
        return [this, made = std::make_shared<PartialsStudy>(file)] {
            unless_edited([this, made] { show(made); });
        };
    });
}

void StudyDesk::show(std::shared_ptr<PartialsStudy> made) {
    left_at_ = study ? left_at_ : transport_->position();
    study = std::move(made);
    heard_ = {};
    transport_->seek({});
    audition();
}

void StudyDesk::end() {
    job_.cancel();
    putting_back_.cancel();
    if (study)
        transport_->seek(left_at_);
    study.reset();
}

void StudyDesk::unless_edited(const std::function<void()>& action) {
    if (study && study->can_undo())
        question = action;
    else
        action();
}

void StudyDesk::close() {
    unless_edited([this] { end(); });
}

void StudyDesk::put_back(Workspace& workspace, const std::function<void()>& then) {
    putting_back_ = jobs_->start("Making the sound", [this, &workspace, then, now = *study](const Progress&) {
        return [this, &workspace, then, edited = now.edited_source()] {
            Scene& scene = workspace.work().scene;
            if (Source* source = scene.find(edited.id)) { // whose stems may have been refined meanwhile
                source->parts.push_back(edited.parts.back());
                source->file.clear();
            } else if (!scene.is_live() && scene.sources.size() < most_scene_sources) {
                scene.sources.push_back(edited);
            }
            end();
            if (then)
                then();
        };
    });
}

void StudyDesk::audition() {
    if (study)
        job_ = jobs_->start("", [this, now = *study](const Progress&) {
            return [this, clip = now.audition()] {
                heard_.sources.resize(1);
                heard_.sources[0].parts = {clip};
            };
        });
}

} // namespace acousma
