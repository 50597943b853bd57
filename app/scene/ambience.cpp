#include "app/scene/ambience.hpp"

#include "analysis/separation/ambience.hpp"
#include "app/scene/entities.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

/// In an upmix the lead keeps its reverberation, or the singer would be heard from behind.
std::vector<const Source*> sources_to_dry(const Scene& scene) {
    std::vector<const Source*> sources;
    for (const Source& source : scene.sources)
        if (source.is_entity() && source.mix.role == Role::source && source.sole_asset() != nullptr &&
            source.channels() == 2 && !(scene.upmix && source.part == SongPart::lead))
            sources.push_back(&source);
    return sources;
}

bool has_ambience(const Scene& scene) {
    return std::ranges::any_of(scene.sources, [](const Source& source) {
        return source.is_entity() && source.mix.role == Role::ambience;
    });
}

/// Its direct sound, and its reverberation.
std::array<Asset, 2> dereverberated(const Source& source, std::span<const Asset> known,
                                    const Progress& progress) {
    const Asset& whole = *source.sole_asset();
    const auto& [delay, level, inverted] = source.origin.cues;
    const auto asset = [&, settings = fmt::format("{} {} {}", delay.value, level.value, inverted)](
                           Recipe::Step step, SharedClip clip) {
        return Asset(std::move(clip), Recipe{step, {whole}, settings});
    };
    const auto direct = std::ranges::find(known, asset(Recipe::Step::direct_sound, nullptr));
    const auto reverberation = std::ranges::find(known, asset(Recipe::Step::reverberation, nullptr));
    if (direct != known.end() && reverberation != known.end())
        return {*direct, *reverberation};
    const std::vector<SharedClip> stems =
        separate_to_spools(*whole.clip(), AmbienceSeparator(source.rate(), source.origin.cues), progress);
    return {asset(Recipe::Step::direct_sound, stems[0]), asset(Recipe::Step::reverberation, stems[1])};
}

/// Gives each direct sound its own reverberation back, where the scene still has that.
void put_reverberation_back(Scene& scene) {
    std::vector<Asset> terms;
    for (const Asset& asset : assets_of(scene))
        terms.insert(terms.end(), asset.terms().begin(), asset.terms().end());
    for (const Asset& direct : terms) {
        if (direct.recipe().step != Recipe::Step::direct_sound)
            continue;
        const auto reverberation = std::ranges::find_if(terms, [&](const Asset& term) {
            return term.recipe().step == Recipe::Step::reverberation &&
                   term.recipe().inputs == direct.recipe().inputs;
        });
        for (Source& source : scene.sources)
            if (reverberation != terms.end()) {
                source.replace_term(direct, direct.recipe().inputs);
                source.replace_term(*reverberation, {});
            }
    }
    scene.remove_empty_sources();
}

} // namespace

bool ambience_is_on(const Scene& scene) {
    return scene.has_request<Request::ExtractAmbience>() || has_ambience(scene);
}

bool can_switch_ambience(const Scene& scene) {
    if (!has_ambience(scene))
        return !sources_to_dry(scene).empty() && scene.has_room_for(1);
    Scene restored = scene;
    put_reverberation_back(restored);
    return !has_ambience(restored);
}

void set_ambience(Scene& scene, bool on) {
    if (on == ambience_is_on(scene) || !can_switch_ambience(scene))
        return;
    scene.withdraw_requests<Request::ExtractAmbience>();
    put_reverberation_back(scene);
    if (on)
        scene.requests.push_back({Request::ExtractAmbience{}});
}

ExtractedAmbience extract_ambience(const Scene& scene, std::span<const Asset> known,
                                   const Progress& progress) {
    ExtractedAmbience ambience{{}, entity_at({}, Recording::panned)};
    ambience.reverberation.name = ambience_name;
    ambience.reverberation.mix.role = Role::ambience;

    std::vector<Source> groups; // the reverberation of entities that are cut alike is one asset
    const std::vector<const Source*> wet = sources_to_dry(scene);
    const auto count = static_cast<double>(wet.size());
    for (const Source* each : wet) {
        const Source& source = *each;
        const auto done = static_cast<double>(ambience.direct_sounds.size());
        const auto [direct, reverberation] =
            dereverberated(source, known, progress.part(done / count, (done + 1) / count));
        ambience.direct_sounds.emplace(source.id, direct);
        ambience.reverberation.origin.cues.inverted = source.origin.cues.inverted;
        const auto alike = std::ranges::find_if(groups, [&](const Source& group) {
            return same_timing(*group.regions, *source.regions) && group.rate() == source.rate();
        });
        if (alike != groups.end())
            alike->play(sum_of(std::array{*alike->sole_asset(), reverberation}));
        else
            groups.emplace_back(source).play(reverberation);
    }
    Regions regions;
    for (const Source& group : groups)
        for (const Region& region : *group.regions)
            regions.emplace_back(region).id = new_id();
    ambience.reverberation.regions = std::move(regions);
    return ambience;
}

void use_ambience(Scene& scene, const ExtractedAmbience& ambience) {
    for (const auto& [id, direct] : ambience.direct_sounds)
        scene.find(id)->play(direct);
    if (!ambience.direct_sounds.empty())
        scene.sources.push_back(ambience.reverberation);
}

} // namespace acousma
