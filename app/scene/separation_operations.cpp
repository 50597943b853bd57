#include "app/scene/separation_operations.hpp"

#include "analysis/repair/repair.hpp"
#include "app/scene/entities.hpp"
#include "app/scene/replacing_stems.hpp"
#include "audio/core/error.hpp"

#include <fmt/format.h>

namespace acousma {

void separate_again(Scene& scene, const LocateOptions& options) {
    scene.withdraw_requests<Request::SeparateAgain>();
    // Separating again would undo whatever else is waiting, so it goes first.
    scene.requests.insert(scene.requests.begin(), {Request::SeparateAgain{options}});
}

void separate_at(Scene& scene, Recording recording, std::vector<Degrees> azimuths) {
    if (azimuths.empty() || azimuths.size() > most_sources)
        throw Error(fmt::format("A recording is separated into 1 to {} directions", most_sources));
    std::ranges::sort(azimuths, std::greater());
    separate_again(scene, {.recording = recording, .azimuths = std::move(azimuths)});
}

void add_direction(Scene& scene, Recording recording, Degrees azimuth, std::optional<Degrees> instead_of) {
    std::vector<Degrees> azimuths = correctable_directions(scene);
    std::erase_if(azimuths,
                  [&](Degrees other) { return other == instead_of || abs(other - azimuth) < Degrees{0.5}; });
    azimuths.push_back(azimuth);
    separate_at(scene, recording, azimuths);
}

bool can_split(const Scene& scene) {
    return std::ranges::any_of(scene.sources, &Source::is_analysable) &&
           scene.has_room_for(song_part_words.size());
}

void split_further(Scene& scene, SourceId id, SplitInto into) {
    if (const Source* source = scene.find(id);
        source != nullptr && source->is_analysable() && can_split(scene))
        scene.requests.push_back({Request::Split{id, into}});
}

void repair_gap(Scene& scene, std::optional<SourceId> id, TimeRange gap) {
    if (gap.length() > longest_gap)
        throw Error(fmt::format("A gap of up to {:g} s can be repaired", longest_gap.value));
    if (!scene.is_live())
        scene.requests.push_back({Request::Repair{id, gap}});
}

void resynthesise_source(Scene& scene, SourceId id, SoundModel model) {
    if (const Source* source = scene.find(id); source != nullptr && source->is_analysable())
        scene.requests.push_back({Request::Resynthesise{id, {model, source->mix.transform.pitch}}});
}

bool can_merge(const Source& a, const Source& b) {
    return a.id != b.id && a.is_entity() && b.is_entity() && a.sole_asset() != nullptr &&
           b.sole_asset() != nullptr && same_timing(*a.regions, *b.regions) && a.channels() == b.channels() &&
           a.rate() == b.rate();
}

void merge_entities(Scene& scene, SourceId kept, SourceId absorbed) {
    Source* target = scene.find(kept);
    const Source* other = scene.find(absorbed);
    if (target == nullptr || other == nullptr || !can_merge(*target, *other))
        return;
    Source merged =
        entity_at((target->home().azimuth + other->home().azimuth) * 0.5, target->origin.recording);
    merged.origin.cues = target->origin.cues;
    merged.play(sum_of(std::array{*target->sole_asset(), *other->sole_asset()}));
    *target = with_settings_of(*target, merged);
    std::erase_if(scene.sources, [&](const Source& source) { return source.id == absorbed; });
}

} // namespace acousma
