#include "app/tasks/mix_keeper.hpp"

#include "app/formats/settings.hpp"
#include "app/scene/ambience.hpp"
#include "app/tasks/song_memory.hpp"

#include <set>

namespace acousma {
namespace fs = std::filesystem;
namespace {

fs::path shared_mix_file() {
    return Settings::folder() / "mix.json";
}

bool same_but_for_metronome(Scene a, Scene b) {
    for (Scene* each : {&a, &b})
        std::erase_if(each->sources, std::mem_fn(&Source::is_metronome));
    return same_regions(a, b);
}

/// Whether nothing but settings differs. Karaoke, Ambience and the metronome change the sounds too, but a
/// button brings them back.
bool has_same_sounds(Scene scene, Scene saved) {
    for (Scene* each : {&scene, &saved}) {
        set_ambience(*each, false);
        each->withdraw_requests<Request::MuteLead>();
    }
    return scene.requests.empty() && same_but_for_metronome(scene, saved);
}

Scene without_mix(Scene scene) {
    clear_mix(scene);
    scene.requests.clear();
    return scene;
}

void replace_mix(Scene& scene, const PartMix& mix) {
    clear_mix(scene);
    set_ambience(scene, mix.ambience);
    apply_mix(scene, mix);
}

} // namespace

fs::path file_of_mix(const std::string& name) {
    return Settings::folder() / "mixes" / (safe_file_name(name) + ".json");
}

std::vector<std::string> named_mixes() {
    std::set<std::string> names;
    std::error_code ignored;
    for (const fs::directory_entry& entry : fs::directory_iterator(file_of_mix("any").parent_path(), ignored))
        if (is_scene_file(entry.path()))
            names.insert(entry.path().stem());
    return {names.begin(), names.end()};
}

MixKeeper::MixKeeper(Messages& messages) : messages_(&messages) {
    Notices unheeded;
    if (std::error_code ignored; fs::exists(shared_mix_file(), ignored))
        messages.attempt([&] { saved_shared_ = shared_ = load_mix(shared_mix_file(), unheeded); });
}

Opened MixKeeper::prepared(Opened opened) {
    if (!opened.song)
        return opened;
    if (write_memory_) // it may be this very song
        flush();
    try {
        if (const std::optional<SongMemory> memory = load_song_memory(*opened.song)) {
            restore_settings(opened.scene, memory->scene);
            opened.view.marked = memory->view.marked;
            opened.has_own_mix = memory->has_own_mix;
        }
    } catch (const Error& error) {
        opened.notices.push_back(std::string("This song's own settings were not read: ") + error.what());
    }
    if (!opened.has_own_mix)
        replace_mix(opened.scene, shared_);
    return opened;
}

void MixKeeper::give_own_mix(Project& project, bool own) {
    has_own_mix_ = own;
    if (!own)
        project.document.apply(replace_mix, shared_);
    mix_ = mix_of(project.scene());
    remember(project);
}

void MixKeeper::use(Project& project, const PartMix& mix) {
    project.document.edit([&](Scene& scene) {
        for (Source& source : scene.sources) {
            if (source.is_metronome()) // no mix holds it
                continue;
            source.mix.role = std::exchange(source.mix, {}).role;
            source.go_home();
        }
        replace_mix(scene, mix);
    });
    mix_ = mix_of(project.scene());
    if (applies_to(project) && !has_own_mix_)
        shared_ = mix;
}

PartMix MixKeeper::mix_in_use(const Project& project) const {
    return applies_to(project) && !has_own_mix_ ? shared_ : mix_of(project.scene());
}

void MixKeeper::update(Project& project) {
    if (project.id != project_)
        begin(project);
    Document& document = project.document;
    if (applies_to(project) && (document.revision() != revision_ || project.view.marked != marked_)) {
        take_mix(project);
        const Scene& scene = document.scene();
        if (project.is_song() && has_same_sounds(scene, document.saved())) {
            const bool own_change = has_own_mix_ ? scene != scene_
                                                 : same_but_for_metronome(scene, scene_) &&
                                                       without_mix(scene) != without_mix(scene_);
            if (own_change || project.view.marked != marked_)
                remember(project);
            document.mark_saved(scene);
        }
        revision_ = document.revision();
        scene_ = scene;
        marked_ = project.view.marked;
        changed_ = Clock::now();
    }
    if (Clock::now() - changed_ > std::chrono::milliseconds(300))
        flush();
}

void MixKeeper::begin(const Project& project) {
    flush();
    project_ = project.id;
    revision_ = project.document.revision();
    scene_ = project.scene();
    marked_ = project.view.marked;
    mix_ = mix_of(scene_);
    has_own_mix_ = project.opened_with_own_mix;
}

/// A part that has only now appeared gets the shared controls. Any other that has changed gives its own.
void MixKeeper::take_mix(Project& project) {
    if (has_own_mix_)
        return;
    Document& document = project.document;
    if (scene_.sources.empty()) // a live input has begun
        document.rewrite([&](Scene& scene) { apply_mix(scene, {shared_.scene_keys}); });
    for (const auto& entry : mix_of(document.scene()).parts)
        if (const std::string& part = entry.first; !mix_.parts.contains(part) && shared_.parts.contains(part))
            document.rewrite([&](Scene& scene) { apply_to_part(scene, part, shared_.parts.at(part)); });
    const PartMix before = std::exchange(mix_, mix_of(document.scene()));
    for (const auto& [part, keys] : mix_.parts)
        if (before.parts.contains(part) ? keys != before.parts.at(part) : !keys.empty())
            shared_.parts[part] = keys;
    if (mix_.scene_keys != before.scene_keys)
        shared_.scene_keys = mix_.scene_keys;
    if (mix_.ambience != before.ambience)
        shared_.ambience = mix_.ambience;
}

void MixKeeper::remember(const Project& project) {
    if (project.song)
        write_memory_ = [song = *project.song,
                         memory = SongMemory{project.scene(), project.view, has_own_mix_}] {
            save_song_memory(song, memory);
        };
}

void MixKeeper::flush() {
    writes_ += write_memory_ || shared_ != saved_shared_ ? 1 : 0;
    if (write_memory_)
        messages_->attempt(std::exchange(write_memory_, nullptr));
    if (shared_ != std::exchange(saved_shared_, shared_))
        messages_->attempt([&] { save_mix(shared_, shared_mix_file()); });
}

} // namespace acousma
