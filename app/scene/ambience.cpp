#include "app/scene/ambience.hpp"

#include "analysis/separation/ambience.hpp"
#include "app/scene/entities.hpp"

namespace acousma {

bool can_dry(const Source& source) {
    return source.origin && source.role == Role::source && !source.parts.empty() && source.channels() == 2;
}

std::vector<Dried> dried(std::span<const Source> sources, const Progress& progress) {
    std::vector<Dried> sounds;
    const auto count = static_cast<double>(std::ranges::count_if(sources, can_dry));
    for (const Source& source : sources) {
        if (!can_dry(source))
            continue;
        const auto done = static_cast<double>(sounds.size());
        const SharedClip sound = source.audio();
        const std::vector<SharedClip> stems =
            separate_to_spools(*sound, AmbienceSeparator(sound->rate(), source.origin_cues),
                               progress.part(done / count, (done + 1) / count));
        sounds.push_back({source.parts, stems[0], stems[1]});
    }
    return sounds;
}

void take_room_off(Scene& scene, std::span<const Dried> sounds) {
    Source ambience = entity_at({}, Recording::panned);
    ambience.name = ambience_name;
    ambience.role = Role::ambience;
    for (Source& source : scene.sources)
        if (const auto found = std::ranges::find(sounds, source.parts, &Dried::whole);
            found != sounds.end()) {
            source.parts = {found->direct};
            source.file.clear();
            ambience.start = source.start;
            ambience.parts.push_back(found->reverberation);
            ambience.origin_cues.inverted = source.origin_cues.inverted;
        }
    if (!ambience.parts.empty())
        scene.sources.push_back(ambience);
}

void put_room_back(Scene& scene, std::span<const Dried> sounds) {
    const auto playing = [&](const SharedClip& clip) {
        return std::ranges::find_if(
            scene.sources, [&](const Source& source) { return std::ranges::count(source.parts, clip) > 0; });
    };
    for (const Dried& sound : sounds) {
        const auto source = playing(sound.direct);
        const auto ambience = playing(sound.reverberation);
        if (source == scene.sources.end() || ambience == scene.sources.end())
            continue;
        std::erase(source->parts, sound.direct);
        source->parts.insert(source->parts.end(), sound.whole.begin(), sound.whole.end());
        std::erase(ambience->parts, sound.reverberation);
        source->file.clear();
        ambience->file.clear();
        if (ambience->parts.empty())
            scene.sources.erase(ambience);
    }
}

bool has_ambience(const Scene& scene) {
    return std::ranges::any_of(
        scene.sources, [](const Source& source) { return source.origin && source.role == Role::ambience; });
}

} // namespace acousma
