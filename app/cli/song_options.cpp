#include "app/cli/song_options.hpp"

#include "app/cli/terminal.hpp"
#include "app/formats/settings.hpp"
#include "app/scene/ambience.hpp"
#include "app/tasks/mix_keeper.hpp"
#include "app/tasks/song_lists.hpp"

namespace acousma {
namespace {

/// A fault in the window's settings is the window's to report.
double cache_size_setting() {
    try {
        return load_settings().settings.stem_cache_gb;
    } catch (const Error&) {
        return Settings().stem_cache_gb;
    }
}

} // namespace

ChosenSongs::ChosenSongs(const SongOptions& options)
    : opening{.track = options.track, .cache = StemCache(cache_size_setting())},
      replay_gain_(options.replay_gain) {
    if (std::error_code ignored; !options.mix.empty()) {
        const bool is_name =
            !std::filesystem::exists(options.mix, ignored) && exists(file_of_mix(options.mix), ignored);
        Notices unheeded;
        mix_ = load_mix(is_name ? file_of_mix(options.mix) : std::filesystem::path(options.mix), unheeded);
        std::ranges::for_each(unheeded, warn);
    }
    if (options.upmix)
        mix_ = with_upmix(mix_);
    if (options.inputs.empty())
        return;
    const SongList list = songs_in(options.inputs, FolderKind::stems);
    std::ranges::for_each(list.notices, warn);
    for (const std::filesystem::path& folder : list.unsure)
        tell(folder.string() +
             " is taken for stems, which play together; name its files to play them in turn");
    files = list.songs;
}

void ChosenSongs::mix_new_parts(Scene& scene, const Scene& before) const {
    const PartMix had = mix_of(before);
    for (const auto& [part, keys] : mix_.parts)
        if (!had.parts.contains(part))
            apply_to_part(scene, part, keys);
}

void ChosenSongs::mix_into(Scene& scene, const Progress& progress) const {
    if (mix_.ambience && !ambience_is_on(scene)) {
        apply_mix(scene, {.scene_keys = mix_.scene_keys}); // an upmix has a say in what is dried
        if (can_switch_ambience(scene))
            use_ambience(scene, extract_ambience(scene, {}, progress));
    }
    apply_mix(scene, mix_);
    scene.gain = scene.gain + replay_gain(scene.tags, replay_gain_);
}

} // namespace acousma
