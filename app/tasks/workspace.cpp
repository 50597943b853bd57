#include "app/tasks/workspace.hpp"

#include "app/formats/fingerprint.hpp"
#include "app/scene/performing.hpp"
#include "app/tasks/saving.hpp"
#include "audio/files/pending_file.hpp"

#include <utility>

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
    for (Source& source : scene.sources) {
        if (source.file.empty())
            continue;
        const bool saved_elsewhere =
            source.file.parent_path().string().ends_with("-stems") && !same_folder(source.file, own_stem);
        const bool separated_elsewhere = (source.origin || source.role == Role::ambience) &&
                                         is_scene_file(earlier) && same_folder(source.file, earlier) &&
                                         !same_folder(earlier, file);
        if (saved_elsewhere || separated_elsewhere)
            source.file.clear();
    }
}

/// A song that was kept before its parts were ready is separated again.
Opened restored(Recovery& recovery, const SongBackEnds& back_ends, const Progress& progress) {
    Opened opened{.work = recovery.restore(progress), .back_ends = back_ends, .brings_hall = true};
    Scene& scene = opened.work.scene;
    if (const SharedClip song = recovery.unseparated_song(scene)) {
        opened.analysis = analyse(song, {});
        opened.draft = draft_of_song(*opened.analysis, back_ends);
        Draft kept;
        std::ranges::copy_if(scene.sources, std::back_inserter(kept.entities), Recovery::has_placeholder);
        hand_down(scene, kept, heirs_by_part(kept.entities, opened.draft->entities));
    }
    return opened;
}

} // namespace

Workspace::Workspace(Jobs& jobs, Messages& messages, SongBackEnds back_ends, std::optional<Layout> layout,
                     std::chrono::milliseconds safety_interval)
    : safety(jobs, messages, safety_interval), writes(jobs, messages), jobs_(&jobs), messages_(&messages),
      back_ends_(std::move(back_ends)),
      piece_(std::make_shared<Piece>(Document({.layout = std::move(layout)}), Opened(), "", back_ends_, jobs,
                                     messages)) {}

void Workspace::open(const fs::path& file, const Relocations& relocations) {
    const auto labour = [this, file, relocations,
                         back_ends = back_ends_](const Progress& progress) -> Jobs::Finish {
        const auto then = [this, file, moved = !relocations.empty(),
                           fingerprint = is_scene_file(file) ? fingerprint_of(file) : ""] {
            *piece_->fingerprint = fingerprint;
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
    opening_ = jobs_->start("Recovering", [this, recovery = std::exchange(safety.offered, nullptr),
                                           back_ends = back_ends_](const Progress& progress) {
        return [this, recovery, opened = restored(*recovery, back_ends, progress)] {
            replace(opened, "Recovered", [this, recovery] {
                piece_->document().mark_unsaved();
                safety.adopt(recovery);
            });
        };
    });
}

void Workspace::replace(const Opened& opened, const fs::path& file, const std::function<void()>& then) {
    const auto work_of = [this, opened] {
        Work work = opened.work;
        if (!opened.brings_hall && piece_->document().keeps_hall_against(work)) {
            work.layout.reset();
            if (piece_->document().work().calibration.takes)
                work.calibration = {};
        }
        return work;
    };
    const auto drops_work = [this, work_of] {
        const Document::Unsaved unsaved = piece_->document().unsaved();
        return unsaved.scene ||
               (unsaved.calibration && work_of().calibration.takes); // a layout stays on the shelf
    };
    unless_dropping(drops_work, [this, opened, work_of, file, then] {
        if (!opened.notices.empty())
            messages_->note(opened.notices.back());
        const Work work = work_of();
        if (work.layout != opened.work.layout) {
            on_layout_passed_over(*opened.work.layout);
            messages_->note("Your layout stays. This piece was saved with \"" + opened.work.layout->name +
                            "\", which is in the list of layouts.");
        }
        adding_.clear();
        conflict.reset();
        piece_ = std::make_shared<Piece>(piece_->document().followed_by(work), opened, file,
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
    before_dropping([this, drops_work, action] {
        if (drops_work())
            question = {action, [this, drops_work, action] { unless_dropping(drops_work, action); }};
        else
            action();
    });
}

void Workspace::save(const fs::path& file, const std::function<void()>& then, Overwrite overwrite) {
    const bool guards = overwrite == Overwrite::if_unchanged && file == piece_->file;
    const auto labour = [this, file, then, guards, piece = std::weak_ptr(piece_), earlier = piece_->file,
                         known = piece_->fingerprint](Work work, const Progress& progress) -> Jobs::Finish {
        if (const std::string now = guards ? fingerprint_of(file) : ""; !now.empty() && now != *known)
            return [this, file, then, piece] {
                if (piece.lock() == piece_)
                    conflict = {file, then};
                else
                    messages_->fail(file.string() +
                                    ": it was not saved, because something else has changed it");
            };
        disown_stems(work.scene, earlier, file);
        const Work saved = save_work(work, file, progress);
        *known = fingerprint_of(file);
        return [this, file, then, piece, saved] {
            if (piece.lock() == piece_) {
                piece_->file = file;
                piece_->document().mark_saved(saved);
            }
            on_file_used(file);
            messages_->note("Saved " + file.string());
            if (then)
                then();
        };
    };
    queue("Saving " + file.filename().string(), labour);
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
    if (!gesture && !writes.busy())
        safety.update(piece_->document(), piece_->growing_song());
}

} // namespace acousma
