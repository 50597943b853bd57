#include "app/scene/entities.hpp"

#include <fmt/format.h>

namespace acousma {

std::string name_of(SongPart part) {
    return std::array{
        "Lead", "Bass", "Percussion", "Rest", "Guitar", "Piano"}[static_cast<std::size_t>(part)];
}

std::string name_of_direction(Degrees azimuth) {
    if (abs(azimuth) < Degrees{1.25})
        return "Centre";
    return fmt::format("{} {:.0f}", azimuth.value > 0 ? "Left" : "Right", abs(azimuth).value);
}

std::string shown_name(const Source& source, std::size_t number) {
    const std::string direction = name_of_direction(source.home().azimuth);
    if (source.is_entity() && source.name == direction)
        return fmt::format("Source {}", number);
    if (source.is_entity() && source.name.ends_with(", " + direction))
        return fmt::format("{} {}", source.name.substr(0, source.name.size() - direction.size() - 2), number);
    return source.name;
}

std::string shown_name(const Source& source, const Scene& scene) {
    return shown_name(source,
                      1 + std::ranges::find(scene.sources, source.id, &Source::id) - scene.sources.begin());
}

bool has_given_name(const Source& source) {
    const std::string direction = name_of_direction(source.home().azimuth);
    return source.name == direction || source.name == name_of(source.part) ||
           source.name == name_of(source.part) + ", " + direction;
}

Source entity_at(Degrees origin, Recording recording) {
    const Degrees rounded{std::round(origin.value * 100) / 100 + 0.0}; // adding zero turns -0 into 0
    Source entity;
    entity.name = name_of_direction(rounded);
    entity.origin = {.azimuth = rounded, .recording = recording};
    entity.go_home();
    return entity;
}

Source entity_of(const PlannedEntity& planned, SongPart part, Recording recording) {
    Source entity = entity_at(planned.azimuth, recording);
    entity.part = part;
    entity.origin.width = {std::round(planned.width.value)};
    entity.origin.cues = {{std::round(planned.cues.delay.value * 1e6) / 1e6},
                          {std::round(planned.cues.level.value * 10) / 10},
                          planned.cues.inverted};
    if (planned.remainder || part != SongPart::rest)
        entity.name = name_of(part);
    return entity;
}

std::vector<Source> entities_of(const Plan& plan, Recording recording) {
    std::vector<Source> entities;
    for (const PlannedEntity& planned : plan.entities) {
        Source entity = entity_of(planned, song_part(planned.part), recording);
        if (entity.part != SongPart::rest && std::ranges::count(entities, entity.part, &Source::part) > 0)
            entity.name += ", " + name_of_direction(entity.home().azimuth);
        entities.push_back(entity);
    }
    return entities;
}

std::vector<Source> centred_parts(std::span<const SongPart> parts) {
    std::vector<Source> entities;
    for (const SongPart part : parts)
        entities.push_back(entity_of({.azimuth = {}, .remainder = true}, part, Recording::panned));
    return entities;
}

std::vector<Source> voices_at(Degrees origin, Recording recording) {
    std::vector voices{entity_at(origin, recording), entity_at(origin, recording)};
    voices[0].name = "Higher voice";
    voices[1].name = "Lower voice";
    return voices;
}

std::vector<Asset> stem_assets(const Asset& whole, std::span<const SharedClip> stems,
                               const std::string& method) {
    std::vector<Asset> assets;
    for (const SharedClip& stem : stems)
        assets.emplace_back(stem,
                            Recipe{Recipe::Step::stem,
                                   {whole},
                                   fmt::format("{} of {} by {}", assets.size() + 1, stems.size(), method)});
    return assets;
}

std::vector<Source> playing(std::vector<Source> entities, std::span<const Asset> stems) {
    for (std::size_t k = 0; k < entities.size(); ++k)
        entities[k].play(stems[k]);
    return entities;
}

std::optional<Asset> recording_of(const Scene& scene) {
    std::vector<Asset> stems;
    for (const Source& source : scene.sources) {
        if (!source.is_entity())
            continue;
        if (source.sole_asset() == nullptr && source.mix.role != Role::ambience)
            return std::nullopt;
        const auto earlier = std::ssize(stems);
        for (const Region& region : *source.regions)
            if (std::find(stems.begin() + earlier, stems.end(), region.asset) == stems.end())
                stems.push_back(region.asset);
    }
    const auto matches = [&](const Asset& stem) {
        return stem.clip()->channels() == 2 && stem.clip()->rate() == stems.front().clip()->rate();
    };
    return !stems.empty() && std::ranges::all_of(stems, matches) ? std::optional(sum_of(stems))
                                                                 : std::nullopt;
}

std::vector<Degrees> origins_of(const Scene& scene) {
    std::vector<Degrees> origins;
    for (const Source& source : scene.sources)
        if (source.is_entity() && source.mix.role == Role::source &&
            std::ranges::count(origins, source.home().azimuth) == 0)
            origins.push_back(source.home().azimuth);
    return origins;
}

bool is_song_part(const Source& source, const Scene& scene) {
    const auto named = [](const Source& any) { return any.is_entity() && any.part != SongPart::rest; };
    const auto shares_direction = [&](const Source& part) {
        return named(part) && std::ranges::any_of(scene.sources, [&](const Source& other) {
                   return other.id != part.id && other.is_entity() && other.mix.role == Role::source &&
                          abs(other.home().azimuth - part.home().azimuth) < Degrees{2};
               });
    };
    return named(source) && std::ranges::any_of(scene.sources, shares_direction);
}

Scene without_song_parts(Scene scene) {
    std::erase_if(scene.sources,
                  [whole = scene](const Source& source) { return is_song_part(source, whole); });
    return scene;
}

} // namespace acousma
