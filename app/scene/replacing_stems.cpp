#include "app/scene/replacing_stems.hpp"

#include "app/scene/entities.hpp"

namespace acousma {
namespace {

/// Of the sources that play `stem`, the one that it was separated as. The others have had it pasted in.
const Source* owner_of(const Asset& stem, SourceId id, const Scene& scene) {
    const Source* owner = nullptr;
    const auto claim = [&](const Source& source) { return std::pair(source.id == id, source.is_entity()); };
    for (const Source& source : scene.sources)
        if (source.plays(stem) && (owner == nullptr || claim(source) > claim(*owner)))
            owner = &source;
    return owner;
}

} // namespace

Source with_settings_of(const Source& old, const Source& fresh) {
    Source source = old;
    if (const Asset* asset = fresh.sole_asset())
        source.play(*asset);
    source.live_slot = fresh.live_slot;
    source.origin = fresh.origin;
    if (fresh.part != SongPart::rest) // else it is still whatever part it was
        source.part = fresh.part;
    if (has_given_name(old) && source.part == fresh.part &&
        (old.part != fresh.part || old.part == SongPart::rest || !has_given_name(fresh)))
        source.name = fresh.name;
    if (old.mix.position.direction() == old.home().direction())
        source.mix.position.azimuth = fresh.mix.position.azimuth;
    return source;
}

Source split_from(const Source& whole, const Source& piece, bool keeps_id) {
    Source source = with_settings_of(whole, piece);
    source.part = piece.part;
    if (!keeps_id)
        source.id = piece.id;
    if (!keeps_id || piece.part != whole.part)
        source.name = piece.name;
    return source;
}

void replace_stem(Scene& scene, const Source& old, std::span<const Source> successors) {
    const Asset stem = *old.sole_asset();
    std::vector<Asset> assets;
    for (const Source& successor : successors)
        assets.push_back(*successor.sole_asset());
    const Source* owner = owner_of(stem, old.id, scene);
    if (owner == nullptr)
        return;
    const bool stands_alone = owner->sole_asset() != nullptr && *owner->sole_asset() == stem;
    const bool fits = successors.empty() || scene.has_room_for(successors.size() - 1);

    std::vector<Source> sources;
    for (const Source& source : scene.sources) {
        if (&source != owner || !stands_alone || !fits)
            sources.emplace_back(source).replace_term(stem, assets);
        else if (successors.size() == 1)
            sources.push_back(with_settings_of(source, successors.front()));
        else
            for (const Source& successor : successors)
                sources.push_back(split_from(source, successor, &successor == &successors.back()));
    }
    scene.sources = std::move(sources);
    scene.remove_empty_sources();
}

void split_source(Scene& scene, const Source& whole, std::span<const Source> pieces) {
    std::vector<Source>& sources = scene.sources;
    const auto place = std::ranges::find(sources, whole.id, &Source::id);
    place->regions = whole.regions; // they may have been consolidated
    std::vector<Source> made;
    for (const Source& piece : pieces) {
        Source& source = made.emplace_back(split_from(*place, piece, piece.id == whole.id));
        source.mix.position = place->mix.position;
        source.name = piece.name;
        if (source.name != place->name && std::ranges::count(sources, source.name, &Source::name) > 0)
            source.name += ", " + place->name;
    }
    sources.insert(sources.erase(place), made.begin(), made.end());
}

void replace_entities(Scene& scene, std::vector<Source> entities) {
    std::vector<Source> parts;
    std::ranges::copy_if(scene.sources, std::back_inserter(parts),
                         [&](const Source& source) { return is_song_part(source, scene); });
    scene = without_song_parts(scene);
    const std::vector<Source> before = scene.sources;
    for (Source& fresh : entities) {
        const auto distance = [&](const Source& old) {
            const bool room = old.mix.role == Role::ambience && old.name == ambience_name;
            return old.is_entity() && !room ? abs(old.home().azimuth - fresh.home().azimuth) : Degrees{360};
        };
        const auto distance_unless_part = [&](const Source& old) {
            const bool whole = std::ranges::count(scene.sources, old.origin.azimuth,
                                                  [](const Source& any) { return any.origin.azimuth; }) == 1;
            return whole || old.part == SongPart::rest ? distance(old) : Degrees{360};
        };
        const auto old = std::ranges::min_element(scene.sources, {}, distance_unless_part);
        const auto neighbour = std::ranges::min_element(before, {}, distance);
        if (old != scene.sources.end() &&
            distance_unless_part(*old) < widest_azimuth(fresh.origin.recording) * 0.1) {
            fresh = with_settings_of(*old, fresh);
            scene.sources.erase(old);
        } else if (neighbour != before.end() && distance(*neighbour) < Degrees{360}) {
            const Asset stem = *fresh.sole_asset(); // it comes out of its neighbour, and so is cut as that is
            fresh.regions = neighbour->regions;
            fresh.play(stem);
        }
    }
    std::erase_if(scene.sources, std::mem_fn(&Source::is_entity));
    entities.insert(entities.begin(), parts.begin(), parts.end());
    scene.sources.insert(scene.sources.begin(), entities.begin(), entities.end());
}

} // namespace acousma
