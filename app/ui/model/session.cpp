#include "app/ui/model/session.hpp"

#include "app/engine/render_file.hpp"
#include "app/formats/informed_file.hpp"
#include "app/formats/notes_file.hpp"
#include "app/formats/scene_file.hpp"
#include "app/tasks/assets.hpp"
#include "audio/core/error.hpp"
#include "audio/files/open_sound.hpp"
#include "audio/partials/partials_file.hpp"

#include <fmt/format.h>

#include <utility>

namespace acousma {
namespace fs = std::filesystem;

Session::Session(SongModel model)
    : jobs([this](const std::string& message) { messages.fail(message); }), transport(messages),
      calibration(jobs, messages), safety(jobs), model_(std::move(model)),
      piece_(std::make_unique<Piece>(Opened(), "", model_, jobs)) {
    attempt([&] { settings = Settings::load(); });
    choose_hrtf(settings.hrtf);
}

void Session::apply_calibration() {
    if (!calibration.proposal)
        return;
    Layout layout = *calibration.proposal;
    for (const Speaker& speaker : settings.layout.value_or(Layout()).speakers)
        if (speaker.subwoofer && speaker.channel > calibration.proposal->channels())
            layout.speakers.push_back(speaker);
    settings.layout = layout;
    messages.note("The calibrated layout is in use");
}

void Session::open(const fs::path& file, const Relocations& relocations) {
    jobs.start(
        "open", "Opening " + file.filename().string(),
        [this, file, relocations, model = model_](const Progress& progress) -> Jobs::Finish {
            try {
                return [this, file, moved = !relocations.empty(),
                        opened = open_file(file, model, progress, relocations)] {
                    replace_piece(opened, file);
                    if (moved)
                        piece_->document().mark_unsaved();
                    if (file != demo_file())
                        settings.remember(file);
                };
            } catch (const MissingSound& error) {
                return [this, asked = Incomplete{file, error.sound, relocations}] { incomplete = asked; };
            }
        });
}

void Session::recover() {
    jobs.start("open", "Recovering",
               [this, recovery = std::exchange(safety.offered, nullptr)](const Progress& progress) {
                   return [this, recovery, scene = recovery->restore(progress)] {
                       replace_piece({scene}, "Recovered");
                       piece_->document().mark_unsaved();
                       safety.adopt(recovery);
                   };
               });
}

void Session::listen_to(const std::string& input_device) {
    replace_piece({}, "Live input");
    live_input_ = input_device;
    transport.play(true);
}

void Session::replace_piece(Opened opened, const fs::path& file) {
    while (!waiting_writes_.empty()) { // they are about the old piece: better its drafts than nothing
        waiting_writes_.front()();
        waiting_writes_.pop_front();
    }
    if (!opened.notices.empty())
        messages.note(opened.notices.back());
    end_study();
    piece_.reset();
    piece_ = std::make_unique<Piece>(std::move(opened), file, model_, jobs);
    live_input_.reset();
    loop_region.reset();
    hearing_original = false;
    transport.seek({});
}

void Session::add_sources(const std::vector<fs::path>& files) {
    for (const fs::path& file : files)
        jobs.start("add " + file.string(), "Adding " + file.filename().string(),
                   [this, file](const Progress& progress) {
                       return [this, file, sound = open_sound(file, progress)] {
                           if (live_input_ || scene().sources.size() == most_scene_sources)
                               return messages.fail(file.string() +
                                                    ": no more sources can be added to this scene");
                           selected = scene().sources.emplace_back(source_from_file(file, sound.clip)).id;
                           if (!sound.notice.empty())
                               messages.note(sound.notice);
                       };
                   });
}

void Session::save(const fs::path& file, const std::function<void()>& then) {
    waiting_writes_.emplace_back([this, file, then] {
        jobs.start("write", "Saving",
                   [this, file, then, piece = piece_.get(), scene = scene()](const Progress& progress) {
                       return [this, file, then, piece, saved = save_scene(scene, file, progress)] {
                           if (piece == piece_.get())
                               piece_->saved_as(file, saved);
                           settings.remember(file);
                           messages.note("Saved " + file.string());
                           if (then)
                               then();
                       };
                   });
    });
}

void Session::export_mix(const fs::path& file) {
    waiting_writes_.emplace_back([this, file] {
        jobs.start("write", "Exporting the mix",
                   [this, file, opened = piece_->file(), scene = scene(),
                    playback = playback_](const Progress& progress) {
                       refuse_to_overwrite(opened, file);
                       return [this, file, report = render_file(scene, playback, file, {}, progress)] {
                           messages.note(
                               fmt::format("Exported {} channels to {}", report.channels, file.string()));
                       };
                   });
    });
}

void Session::export_informed_mix(const fs::path& file) {
    waiting_writes_.emplace_back([this, file] {
        jobs.start("write", "Exporting the informed mix",
                   [this, file, opened = piece_->file(), scene = scene()](const Progress& progress) {
                       refuse_to_overwrite(opened, file);
                       return [this, file, report = render_informed_mix(scene, file, progress)] {
                           messages.note(file.filename().string() + ": " + summary_of(report));
                       };
                   });
    });
}

void Session::export_notes(const fs::path& file) {
    waiting_writes_.emplace_back([this, file] {
        jobs.start("write", "Exporting the notes", [this, file, scene = scene()](const Progress& progress) {
            acousma::export_notes(scene.sources, file, progress);
            return [this, file] { messages.note("Exported the notes to " + file.string()); };
        });
    });
}

void Session::export_stems(const fs::path& folder) {
    waiting_writes_.emplace_back([this, folder] {
        jobs.start("write", "Exporting the stems", [this, folder, scene = scene()](const Progress& progress) {
            acousma::export_stems(scene, folder, progress);
            return [this, folder] { messages.note("Exported the stems to " + folder.string()); };
        });
    });
}

bool Session::karaoke() {
    const auto lead = std::ranges::find(scene().sources, Part::lead, &Source::part);
    return lead != scene().sources.end() && lead->mute;
}

bool Session::can_karaoke() {
    return std::ranges::count(scene().sources, Part::lead, &Source::part) > 0 || piece_->can_find_lead();
}

void Session::set_karaoke(bool on) {
    if (std::ranges::count(scene().sources, Part::lead, &Source::part) == 0)
        piece_->find_lead();
    for (Source& source : scene().sources)
        if (source.part == Part::lead)
            source.mute = on;
}

const std::vector<NoteFrame>* Session::selected_notes() {
    const Source* source = selected_source();
    if (source == nullptr || source->parts.empty())
        return nullptr;
    if (std::exchange(noted_, source->parts) != source->parts) {
        notes_.reset();
        jobs.start("notes", "Finding the notes", [this, sound = source->audio()](const Progress& progress) {
            return [this, found = notes_of(*sound, progress)] { notes_ = found; };
        });
    }
    return notes_ ? &*notes_ : nullptr;
}

void Session::begin_study(const Source& source) {
    const Seconds start = transport.position() * (1 / scene().stretch);
    jobs.start("study", "Finding the partials", [this, source, start](const Progress& progress) {
        return [this, made = std::make_shared<PartialsStudy>(source, start, progress)] {
            study = made;
            audition_ = {};
            transport.seek({});
            audition_study();
        };
    });
}

void Session::audition_study() {
    if (study)
        jobs.start("study", "", [this, now = *study](const Progress&) {
            return [this, clip = now.audition()] {
                audition_.sources.resize(1);
                audition_.sources[0].parts = {clip};
            };
        });
}

void Session::end_study() {
    jobs.cancel("study");
    if (study)
        transport.seek((study->start() + transport.position()) * scene().stretch);
    study.reset();
}

void Session::export_partials(const Partials& partials, const fs::path& file) {
    jobs.start("export " + file.string(), "Exporting the partials", [this, partials, file](const Progress&) {
        save_partials(partials, file);
        return [this, file] { messages.note("Exported the partials to " + file.string()); };
    });
}

void Session::choose_hrtf(const std::string& name) {
    jobs.start("hrtf", "Loading the head", [this, name](const Progress&) {
        return [this, name, hrtf = hrtf_named(name)] {
            settings.hrtf = name;
            playback_.hrtf = hrtf;
        };
    });
}

void Session::choose_remote(const std::optional<std::string>& address) {
    remote_.reset();
    if (address)
        attempt([&] { remote_ = std::make_unique<RemoteControl>(*address); });
}

void Session::attempt(const std::function<void()>& action) {
    try {
        action();
    } catch (const std::exception& error) {
        messages.fail(error.what());
    }
}

std::shared_ptr<const Overview> Session::overview_of(const Source& source) const {
    const auto found = overviews_.find(source.id);
    return found == overviews_.end() ? nullptr : found->second.second;
}

void Session::update(bool gesture) {
    const auto now = std::chrono::steady_clock::now();
    jobs.poll();
    if (remote_ && remote_->poll(scene()))
        last_remote_ = now;
    if (!gesture && now - last_remote_ > std::chrono::milliseconds(500))
        piece_->document().checkpoint();
    if (const LiveInput* live = transport.live(); live != nullptr && live_input_)
        piece_->document().rewrite([&](Scene& version) { live->follow(version); });
    piece_->update(transport.position());
    if (const std::string news = piece_->take_news(); !news.empty())
        messages.note(news);
    if (!gesture)
        attempt([&] { safety.update(*piece_); });
    keep_overviews_current();
    if (!waiting_writes_.empty() && !piece_->refining() && !jobs.running("write")) {
        waiting_writes_.front()();
        waiting_writes_.pop_front();
    }
    const Programme wanted = programme();
    transport.update(wanted, {settings.device, playback_.channels(), live_input_, calibration.needs_device(),
                              playback_.channel_roles(), settings.latency});
    calibration.update(transport.output());
}

bool Session::changing() {
    return transport.active() || calibration.measuring() ||
           transport.output().condition == Output::Condition::connecting ||
           std::chrono::steady_clock::now() - last_remote_ < std::chrono::seconds(1);
}

void Session::close() {
    if (settings.layout && settings.layout->fault())
        settings.layout = playback_.layout;
    settings.save();
}

void Session::keep_overviews_current() {
    std::vector<std::vector<SharedClip>> sounds;
    std::vector<Source> stale;
    const std::vector<Source> pictured = piece_->pictured();
    for (const Source& source : pictured) {
        sounds.push_back(source.parts);
        if (const auto known = overviews_.find(source.id);
            !source.parts.empty() && (known == overviews_.end() || known->second.first != source.parts))
            stale.push_back(source);
    }
    if (std::exchange(overviewed_, sounds) == sounds)
        return;
    std::erase_if(overviews_, [&](const auto& entry) {
        return std::ranges::count(pictured, entry.first, &Source::id) == 0;
    });
    jobs.start("overview", "", [this, stale](const Progress& progress) {
        std::vector<SharedClip> clips;
        clips.reserve(stale.size());
        for (const Source& source : stale)
            clips.push_back(source.audio());
        return [this, stale, made = overviews_of(clips, progress)] {
            for (std::size_t i = 0; i < stale.size(); ++i)
                overviews_[stale[i].id] = {stale[i].parts, std::make_shared<const Overview>(made[i])};
        };
    });
}

Programme Session::programme() {
    if (!settings.layout || !settings.layout->fault())
        playback_.layout = settings.layout;
    playback_.law = settings.law;
    playback_.preview = settings.preview;
    if (study)
        return {audition_, playback_,
                looping ? std::optional(Loop{{}, study->partials().length}) : std::nullopt};
    Programme wanted{hearing_original ? piece_->original() : scene(), playback_, {}, identified};
    if (looping && !live_input_)
        wanted.loop = loop_region.value_or(Loop{{}, scene().duration()});
    return wanted;
}

} // namespace acousma
