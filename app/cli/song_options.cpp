#include "app/cli/song_options.hpp"

#include "app/cli/terminal.hpp"
#include "app/formats/routing_json.hpp"
#include "app/scene/ambience.hpp"
#include "app/scene/channel_operations.hpp"
#include "app/tasks/mix_keeper.hpp"
#include "app/tasks/song_lists.hpp"

#include <fmt/format.h>

namespace acousma {

Settings window_settings() {
    try {
        return load_settings().settings;
    } catch (const Error&) {
        return {};
    }
}

ChosenSongs::ChosenSongs(const SongOptions& options, const std::optional<Playback>& playback)
    : opening{.track = options.track,
              .cache = StemCache(window_settings().stem_cache_gb),
              .folds = options.channels == folded_word ||
                       (options.channels.empty() &&
                        (options.upmix || !options.mix.empty() || !options.model.model.empty())),
              .hall = playback ? playback->layout : std::nullopt},
      replay_gain_(options.replay_gain) {
    if (!options.channels.empty() && !opening.folds)
        opening.channels = format_named_or_in(options.channels, options.channels);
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
        if (!opening.channels)
            tell(folder.string() +
                 " is taken for stems or feeds, which play together; name its files to play them in turn");
    files = list.songs;
}

void ChosenSongs::check_routing(const Scene& scene, const Playback& playback, std::size_t inputs) {
    std::ranges::for_each(routing_notices(scene, playback.layout), warn);
    for (const Source& source : scene.sources)
        if (source.input > inputs && source.regions->empty())
            return warn("nothing was recorded of \"" + source.name +
                        R"("; "play --inputs" opens a scene's inputs)");
}

void ChosenSongs::mix_new_parts(Scene& scene, const Scene& before) const {
    const PartMix had = mix_of(before);
    for (const auto& [part, keys] : mix_.parts)
        if (!had.parts.contains(part))
            apply_to_part(scene, part, keys);
}

void ChosenSongs::mix_into(Scene& scene, const Progress& progress) const {
    for (const Source& source : scene.sources)
        if (source.format && (*source.format)->guessed)
            warn(fmt::format(
                R"("{}" does not say what its {} channels are, so they are taken for {}; --channels tells)",
                source.name, source.channels(), (*source.format)->name()));
    if (mix_.ambience && !ambience_is_on(scene)) {
        apply_mix(scene, {.scene_keys = mix_.scene_keys}); // an upmix has a say in what is dried
        if (can_switch_ambience(scene))
            use_ambience(scene, extract_ambience(scene, {}, progress));
    }
    apply_mix(scene, mix_);
    scene.gain = scene.gain + replay_gain(scene.tags, replay_gain_);
}

} // namespace acousma
