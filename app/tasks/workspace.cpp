#include "app/tasks/workspace.hpp"

#include "app/scene/performing.hpp"
#include "app/tasks/saving.hpp"
#include "audio/files/pending_file.hpp"

#include <utility>

namespace acousma {
namespace fs = std::filesystem;

Workspace::Workspace(Jobs& jobs, Messages& messages, SongBackEnds back_ends, std::optional<Layout> layout,
                     std::chrono::milliseconds safety_interval)
    : safety(jobs, messages, safety_interval), writes(jobs, messages), jobs_(&jobs), messages_(&messages),
      back_ends_(std::move(back_ends)),
      piece_(std::make_shared<Piece>(Document({.layout = std::move(layout)}), Opened(), "", back_ends_, jobs,
                                     messages)) {}

void Workspace::open(const fs::path& file, const Relocations& relocations) {
    const auto labour = [this, file, relocations,
                         back_ends = back_ends_](const Progress& progress) -> Jobs::Finish {
        const auto then = [this, file, moved = !relocations.empty()] {
            if (moved)
                piece_->document().mark_unsaved();
            on_file_used(file);
        };
        try {
            return [this, file, then, opened = open_file(file, back_ends, progress, relocations)] {
                replace(opened, file, then);
            };
        } catch (const MissingSound& error) {
            return [this, asked = Incomplete{file, error.sound, relocations}] { incomplete = asked; };
        }
    };
    opening_ = jobs_->start("Opening " + file.filename().string(), labour);
}

void Workspace::use(const SongBackEnds& back_ends) {
    back_ends_ = back_ends;
    piece_->use(back_ends);
}

void Workspace::recover() {
    opening_ = jobs_->start(
        "Recovering", [this, recovery = std::exchange(safety.offered, nullptr)](const Progress& progress) {
            return [this, recovery, work = recovery->restore(progress)] {
                replace({work}, "Recovered", [this, recovery] {
                    piece_->document().mark_unsaved();
                    safety.adopt(recovery);
                });
            };
        });
}

void Workspace::replace(const Opened& opened, const fs::path& file, const std::function<void()>& then) {
    const auto drops_work = [this, calibrated = opened.work.calibration.takes != nullptr] {
        const Document::Unsaved unsaved = piece_->document().unsaved();
        return unsaved.scene || (unsaved.calibration && calibrated); // a layout stays on the shelf
    };
    unless_dropping(drops_work, [this, opened, file, then] {
        if (!opened.notices.empty())
            messages_->note(opened.notices.back());
        adding_.clear();
        piece_ = std::make_shared<Piece>(piece_->document().followed_by(opened.work), opened, file,
                                         opened.back_ends.value_or(back_ends_), *jobs_, *messages_);
        piece_->use(back_ends_); // a model may have been loaded while the file was opening
        on_replaced();
        if (then)
            then();
    });
}

void Workspace::add_sources(const std::vector<fs::path>& files, const std::function<void(SourceId)>& then) {
    std::erase_if(adding_, [](const Job& job) { return !job.running(); });
    adding_.push_back(jobs_->start("Adding sources", [this, files, then](const Progress& progress) {
        std::vector<Source> sources;
        Messages told;
        const auto count = static_cast<double>(files.size());
        for (double done = 0; const fs::path& file : files) {
            try {
                const OpenedSound sound = open_sound(file, progress.part(done / count, (done + 1) / count));
                sources.push_back(source_from_file(file, sound.clip));
                told.notice = sound.notice.empty() ? told.notice : sound.notice;
            } catch (const Error& error) {
                told.fail(error.what());
            }
            ++done;
        }
        return [this, sources, told, then] {
            std::ranges::copy(told.errors, std::back_inserter(messages_->errors));
            if (!told.notice.empty())
                messages_->note(told.notice);
            Scene& scene = piece_->scene();
            if (scene.is_live() || scene.sources.size() + sources.size() > most_scene_sources)
                return messages_->fail("So many sources cannot be added to this scene");
            add_spread_out(scene, sources);
            std::ranges::for_each(sources, then, &Source::id);
        };
    }));
}

void Workspace::before_quitting(const std::function<void()>& then) {
    unless_dropping([this] { return piece_->document().modified(); }, then);
}

void Workspace::unless_dropping(const std::function<bool()>& drops_work,
                                const std::function<void()>& action) {
    if (drops_work())
        question = {action, [this, drops_work, action] { unless_dropping(drops_work, action); }};
    else
        action();
}

void Workspace::save(const fs::path& file, const std::function<void()>& then) {
    queue("Saving " + file.filename().string(),
          [this, file, then, piece = std::weak_ptr(piece_)](const Work& work, const Progress& progress) {
              return [this, file, then, piece, saved = save_work(work, file, progress)] {
                  if (piece.lock() == piece_) {
                      piece_->file = file;
                      piece_->document().mark_saved(saved);
                  }
                  on_file_used(file);
                  messages_->note("Saved " + file.string());
                  if (then)
                      then();
              };
          });
}

void Workspace::export_to(const fs::path& file, std::string label, Export write) {
    queue(std::move(label), [this, file, write = std::move(write),
                             opened = piece_->file](const Work& work, const Progress& progress) {
        refuse_to_overwrite(opened, file);
        return [this, done = write(work, progress)] { messages_->note(done); };
    });
}

void Workspace::queue(std::string label, Labour labour) {
    const auto begin = [labour = std::move(labour), snapshot = piece_->document().snapshot()] {
        return [labour, work = *snapshot](const Progress& progress) { return labour(work, progress); };
    };
    const auto ready = [piece = piece_] {
        piece->update();
        return !piece->refining();
    };
    writes.add({std::move(label), begin, ready});
}

void Workspace::update(bool gesture) {
    if (!gesture)
        piece_->document().checkpoint();
    piece_->update();
    writes.update();
    // While a save waits, the copy may be all that there is of a piece that has been replaced.
    if (!gesture && !piece_->refining() && !writes.busy())
        safety.update(piece_->document());
}

} // namespace acousma
