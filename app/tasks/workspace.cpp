#include "app/tasks/workspace.hpp"

#include "app/formats/fingerprint.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <utility>

namespace acousma {
namespace fs = std::filesystem;

Workspace::Workspace(Jobs& jobs, Messages& messages, LayoutShelf& shelf, SongBackEnds back_ends, Hall hall,
                     std::chrono::milliseconds safety_interval)
    : safety(jobs, messages, safety_interval), writer(project_, jobs, messages), jobs_(&jobs),
      messages_(&messages), shelf_(&shelf), back_ends_(std::move(back_ends)),
      project_(std::make_shared<Project>(Opened(), std::move(hall), "", back_ends_, jobs, messages)) {}

void Workspace::open(const fs::path& file, const OpenOptions& options) {
    const auto task = [this, file, options,
                       back_ends = back_ends_](const Progress& progress) -> Jobs::Finish {
        const auto then = [this, file, moved = !options.relocations.empty(),
                           fingerprint = is_scene_file(file) ? fingerprint_of(file) : ""] {
            project_->saved->fingerprint = fingerprint;
            if (moved)
                project_->document.mark_saved({});
            on_opened(file);
        };
        try {
            return [this, file, then, opened = open_file(file, back_ends, progress, options)] {
                replace(opened, file, then);
            };
        } catch (const MissingSound& error) {
            return [this, asked = Incomplete{file, error.sound, options.relocations}] { incomplete = asked; };
        }
    };
    opening_ = jobs_->start("Opening " + file.filename().string(), task);
}

void Workspace::recover() {
    opening_ = jobs_->start("Recovering", [this, recovery = std::exchange(safety.offered, nullptr),
                                           back_ends = back_ends_](const Progress& progress) {
        return [this, recovery, opened = recovery->restore(back_ends, progress)] {
            replace(opened, "Recovered", [this, recovery] {
                project_->document.mark_saved({});
                safety.adopt(recovery);
            });
        };
    });
}

void Workspace::replace(const Opened& opened, const fs::path& file, const std::function<void()>& then) {
    unless_unsaved([this, opened, file, then] {
        if (!opened.notices.empty())
            messages_->note(fmt::format("{}", fmt::join(opened.notices, ". ")));
        writer.conflict.reset();
        project_ = std::make_shared<Project>(opened, hall_for(opened.hall), file,
                                             opened.back_ends.value_or(back_ends_), *jobs_, *messages_);
        project_->use(back_ends_); // a model may have been loaded while the file was opening
        on_replaced();
        if (then)
            then();
    });
}

Hall Workspace::hall_for(Hall theirs) {
    const Hall& ours = project_->document.hall();
    if (theirs.layout && theirs.layout != ours.layout)
        messages_->attempt([&] { theirs.layout = shelf_->add(*theirs.layout); });
    Hall hall = hall_for_scene(ours, theirs);
    if (theirs.layout && hall.layout->name != theirs.layout->name)
        messages_->note("Your layout stays. This scene was saved with \"" + theirs.layout->name +
                        "\", which is in the list of layouts.");
    else if (theirs.calibration.takes && hall.calibration.date != theirs.calibration.date)
        messages_->note("Your calibration stays. The scene's own can be opened under Calibrate.");
    return hall;
}

void Workspace::unless_unsaved(const std::function<void()>& action) {
    if (project_->document.modified())
        question = {action, [this, action] { unless_unsaved(action); }};
    else
        action();
}

void Workspace::use(const SongBackEnds& back_ends) {
    back_ends_ = back_ends;
    project_->use(back_ends);
}

void Workspace::update(bool gesture) {
    if (!gesture)
        project_->document.checkpoint();
    project_->update();
    writer.queue.update();
    // While a save waits, the copy may be all that there is of a project that has been replaced.
    if (!gesture && !writer.queue.busy())
        safety.update(*project_);
}

} // namespace acousma
