#include "app/scene/entities.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

bool is_entity(const Source& source) {
    return source.origin.has_value();
}

Source entity_of(const PlannedEntity& planned, SongPart part, Recording recording) {
    Source entity = entity_at(planned.azimuth, recording);
    entity.part = part;
    entity.origin_width = {std::round(planned.width.value)};
    entity.origin_cues = {{std::round(planned.cues.delay.value * 1e6) / 1e6},
                          {std::round(planned.cues.level.value * 10) / 10},
                          planned.cues.inverted};
    if (planned.remainder || part != SongPart::rest)
        entity.name = name_of(part);
    return entity;
}

} // namespace

bool has_given_name(const Source& source) {
    const std::string direction = name_of_direction(source.home().azimuth);
    return source.name == direction || source.name == name_of(source.part) ||
           source.name == name_of(source.part) + ", " + direction;
}

Source inheriting(const Source& old, const Source& fresh) {
    Source heir = old;
    heir.parts = fresh.parts;
    heir.file = fresh.file;
    heir.live_slot = fresh.live_slot;
    heir.origin = fresh.origin;
    heir.origin_width = fresh.origin_width;
    heir.origin_cues = fresh.origin_cues;
    heir.recording = fresh.recording;
    if (fresh.part != SongPart::rest) // else it is still whatever part it was
        heir.part = fresh.part;
    if (has_given_name(old) && heir.part == fresh.part &&
        (old.part != fresh.part || old.part == SongPart::rest || !has_given_name(fresh)))
        heir.name = fresh.name;
    if (old.position.direction() == old.home().direction())
        heir.position.azimuth = fresh.position.azimuth;
    return heir;
}

std::string name_of(SongPart part) {
    return std::array{
        "Lead", "Bass", "Percussion", "Rest", "Guitar", "Piano"}[static_cast<std::size_t>(part)];
}

std::string name_of_direction(Degrees azimuth) {
    if (abs(azimuth) < Degrees{1.25})
        return "Centre";
    return fmt::format("{} {:.0f}", azimuth.value > 0 ? "Left" : "Right", abs(azimuth).value);
}

Source entity_at(Degrees origin, Recording recording) {
    Source entity;
    entity.origin = Degrees{std::round(origin.value * 100) / 100 + 0.0}; // adding zero turns -0 into 0
    entity.name = name_of_direction(*entity.origin);
    entity.recording = recording;
    entity.go_home();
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

std::vector<Source> entities_of(std::span<const SongEntity> song) {
    std::vector<Source> entities;
    for (const auto& [part, place, sound] : song)
        entities.emplace_back(entity_of(place, part, Recording::panned)).parts = {sound};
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

std::vector<Source> playing(std::vector<Source> entities, std::span<const SharedClip> stems) {
    for (std::size_t k = 0; k < entities.size(); ++k)
        entities[k].parts = {stems[k]};
    return entities;
}

void hand_down(Scene& scene, const SharedClip& sound, std::span<const Source> heirs) {
    std::vector<Source> sources;
    for (Source source : scene.sources) {
        const bool alone = source.parts.size() == 1;
        if (std::erase(source.parts, sound) == 0) {
            sources.push_back(source);
        } else if (!alone) { // merged with others, and to stay so
            for (const Source& heir : heirs)
                source.parts.insert(source.parts.end(), heir.parts.begin(), heir.parts.end());
            sources.push_back(source);
        } else if (heirs.size() == 1) {
            sources.push_back(inheriting(source, heirs.front()));
        } else {
            std::ranges::transform(heirs, std::back_inserter(sources), [&](const Source& heir) {
                return split_from(source, heir, &heir == &heirs.back());
            });
        }
    }
    scene.sources = std::move(sources);
}

Source split_from(const Source& whole, const Source& heir, bool keeps_identity) {
    Source piece = inheriting(whole, heir);
    piece.part = heir.part;
    if (!keeps_identity)
        piece.id = heir.id;
    if (!keeps_identity || heir.part != whole.part)
        piece.name = heir.name;
    return piece;
}

SharedClip recording_of(const Scene& scene) {
    std::vector<SharedClip> parts;
    for (const Source& source : scene.sources)
        if (is_entity(source))
            parts.insert(parts.end(), source.parts.begin(), source.parts.end());
    const auto matches = [&](const SharedClip& part) {
        return part->channels() == 2 && part->rate() == parts[0]->rate();
    };
    return !parts.empty() && std::ranges::all_of(parts, matches) ? sum_of(parts) : nullptr;
}

std::vector<Degrees> origins_of(const Scene& scene) {
    std::vector<Degrees> origins;
    for (const Source& source : scene.sources)
        if (source.origin && source.role == Role::source &&
            std::ranges::find(origins, *source.origin) == origins.end())
            origins.push_back(*source.origin);
    return origins;
}

bool is_song_part(const Source& source, const Scene& scene) {
    const auto named = [](const Source& any) { return is_entity(any) && any.part != SongPart::rest; };
    const auto shares_direction = [&](const Source& part) {
        return named(part) && std::ranges::any_of(scene.sources, [&](const Source& other) {
                   return other.id != part.id && is_entity(other) && other.role == Role::source &&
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

void replace_entities(Scene& scene, std::vector<Source> entities) {
    std::vector<Source> parts;
    std::ranges::copy_if(scene.sources, std::back_inserter(parts),
                         [&](const Source& source) { return is_song_part(source, scene); });
    scene = without_song_parts(scene);
    for (Source& fresh : entities) {
        const auto gap = [&](const Source& old) {
            const bool whole = std::ranges::count(scene.sources, old.origin, &Source::origin) == 1;
            const bool room = old.role == Role::ambience && old.name == ambience_name;
            return old.origin && !room && (whole || old.part == SongPart::rest)
                       ? abs(*old.origin - fresh.home().azimuth)
                       : Degrees{360};
        };
        const auto old = std::ranges::min_element(scene.sources, {}, gap);
        if (old != scene.sources.end() && gap(*old) < widest_azimuth(fresh.recording) * 0.1) {
            fresh = inheriting(*old, fresh);
            scene.sources.erase(old);
        }
    }
    std::erase_if(scene.sources, is_entity);
    entities.insert(entities.begin(), parts.begin(), parts.end());
    scene.sources.insert(scene.sources.begin(), entities.begin(), entities.end());
}

bool can_merge(const Source& a, const Source& b) {
    return is_entity(a) && is_entity(b) && !a.parts.empty() && !b.parts.empty() && a.start == b.start &&
           a.channels() == b.channels() && a.parts.front()->rate() == b.parts.front()->rate();
}

void merge_entities(Scene& scene, SourceId kept, SourceId absorbed) {
    Source* target = scene.find(kept);
    const Source* other = scene.find(absorbed);
    if (target == nullptr || other == nullptr || kept == absorbed || !can_merge(*target, *other))
        return;
    Source merged = entity_at((target->home().azimuth + other->home().azimuth) * 0.5, target->recording);
    merged.origin_cues = target->origin_cues;
    merged.parts = target->parts;
    merged.parts.insert(merged.parts.end(), other->parts.begin(), other->parts.end());
    *target = inheriting(*target, merged);
    std::erase_if(scene.sources, [&](const Source& source) { return source.id == absorbed; });
}

} // namespace acousma
