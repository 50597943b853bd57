#include "app/tasks/draft.hpp"

#include "analysis/notes/voice_separator.hpp"
#include "app/scene/entities.hpp"
#include "app/scene/replacing_stems.hpp"
#include "audio/core/samples.hpp"

#include <fmt/format.h>

#include <utility>

namespace acousma {
namespace {

/// Makes the final entities of a recording.
using Refiner = std::function<std::vector<Source>(const Progress&)>;

std::string text_of(const ChannelCues& cues) {
    return fmt::format("{} {} {}", cues.delay.value, cues.level.value, cues.inverted);
}

/// A plan's entities, playing `stems`. `method` names the separator, for their recipes.
std::vector<Source> entities_playing(const Analysis& analysis, const Plan& plan,
                                     std::span<const SharedClip> stems, std::string method) {
    const Directions& directions = analysis.found.directions;
    method += fmt::format(", {} {} {}", static_cast<int>(directions.recording), directions.scatter,
                          directions.reverberant);
    for (const PlannedEntity& entity : plan.entities)
        method += fmt::format(", {} {} {} {}", entity.azimuth.value, static_cast<int>(entity.part),
                              entity.remainder, text_of(entity.cues));
    return playing(entities_of(plan, directions.recording), stem_assets(analysis.recording, stems, method));
}

std::vector<Source> separated(const Analysis& analysis, const Plan& plan, const std::string& method,
                              const Progress& progress) {
    return entities_playing(
        analysis, plan, separate_to_spools(*analysis.recording.clip(), *plan.separator, progress), method);
}

/// `quick` has an entity for each direction.
Draft by_direction(const Analysis& analysis, const Plan& quick, const Refiner& refiner) {
    const auto refine = [analysis, refiner, quick = quick.entities](const Progress& progress) {
        const std::vector<Degrees>& azimuths = analysis.found.directions.azimuths;
        RefinedStems refined(azimuths.size());
        for (const Source& stem : refiner(progress)) {
            const auto is_namesake = [&](const PlannedEntity& entity) {
                return song_part(entity.part) == stem.part;
            };
            const auto namesake = std::ranges::find_if(quick, is_namesake);
            const std::size_t nearest = index_of_nearest(stem.home().azimuth, azimuths);
            const bool by_name =
                stem.part != SongPart::rest && namesake != quick.end() && !is_namesake(quick[nearest]);
            refined[by_name ? namesake - quick.begin() : nearest].push_back(stem);
        }
        return refined;
    };
    return {entities_playing(analysis, quick, separate_on_demand(analysis.recording.clip(), quick.separator),
                             "live"),
            refine};
}

std::size_t index_among(std::span<const SongPart> parts, SongPart part) {
    return std::min<std::size_t>(std::ranges::find(parts, part) - parts.begin(), parts.size() - 1);
}

std::shared_ptr<BlockStore> store_of(const SongBackEnd& back_end, const SharedClip& sound, Degrees axis,
                                     const ChannelCues& cues) {
    return std::make_shared<BlockStore>(sound, back_end.separator(sound, axis, cues));
}

/// The best back end's parts of the sound that `quick` separates.
ProgressiveStems parts_after(const std::shared_ptr<BlockStore>& quick, const SongBackEnds& back_ends,
                             Degrees axis, const ChannelCues& cues) {
    if (back_ends.best == back_ends.quick)
        return ProgressiveStems(quick);
    ProgressiveStems::StandIn stand_in{quick, {}};
    for (const SongPart part : back_ends.quick->parts())
        stand_in.entities.push_back(index_among(back_ends.best->parts(), part));
    return ProgressiveStems(store_of(*back_ends.best, quick->recording(), axis, cues), stand_in);
}

SongBackEnds quick_alone(SongBackEnds back_ends) {
    back_ends.best = back_ends.quick;
    return back_ends;
}

std::vector<Asset> part_assets(const Asset& whole, const ProgressiveStems& stems, const SongBackEnd& back_end,
                               Degrees axis, const ChannelCues& cues) {
    return stem_assets(whole, stems.clips(),
                       fmt::format("{}, {} {}", back_end.fingerprint(), axis.value, text_of(cues)));
}

/// `places` are in the order of `Part`, and any other part stands with the rest.
std::vector<Source> entities_for(std::span<const SongPart> parts, std::span<const Asset> stems,
                                 std::span<const PlannedEntity> places) {
    std::vector<Source> entities;
    for (const SongPart part : parts) {
        PlannedEntity place = places[std::min(static_cast<std::size_t>(part), part_count - 1)];
        place.remainder = true;
        entities.push_back(entity_of(place, part, Recording::panned));
    }
    return playing(entities, stems);
}

/// With a `glance` that says where the parts are, the whole recording may yet turn out to be no song.
Draft by_part(const Analysis& analysis, const SongBackEnds& back_ends, std::shared_ptr<BlockStore> quick,
              const std::optional<PartStatistics>& glance) {
    const Directions& directions = analysis.found.directions;
    if (!quick)
        quick = store_of(*back_ends.quick, analysis.recording.clip(), {}, directions.fault);
    const ProgressiveStems stems = parts_after(quick, back_ends, {}, directions.fault);
    const std::vector<Asset> assets =
        part_assets(analysis.recording, stems, *back_ends.best, {}, directions.fault);
    std::vector<PlannedEntity> places;
    for (const Covariance& image : glance.value_or(PartStatistics()).images)
        places.push_back(place_of(Part::rest, image, directions));
    const auto refine = [analysis, back_ends, stems, assets,
                         in_doubt = glance.has_value()](const Progress& progress) {
        stems.finish(progress.part(0, 0.8));
        const std::optional<Plan> plan = in_doubt
                                             ? plan_unless_song(*analysis.recording.clip(), analysis.found,
                                                                back_ends, progress.part(0.8, 0.85))
                                             : std::nullopt;
        const Progress last = progress.part(0.85, 1);
        const std::vector<SongPart> parts = back_ends.best->parts();
        RefinedStems refined(parts.size());
        for (const Source& stem : plan ? separated(analysis, *plan, back_ends.quick->fingerprint(), last)
                                       : settled_song(analysis, *back_ends.best, assets, last))
            refined[index_among(parts, stem.part)].push_back(stem);
        return refined;
    };
    Draft draft{entities_for(back_ends.best->parts(), assets, places), refine, stems};
    draft.by_other_model = [=](const SongBackEnds& others) {
        return by_part(analysis, others, quick, std::nullopt);
    };
    if (back_ends.best != back_ends.quick)
        draft.fallback = [=] { return by_part(analysis, quick_alone(back_ends), quick, glance); };
    return draft;
}

double energy_of(const Clip& clip) {
    double sum = 0;
    for (Frames start = 0; start < clip.frames(); start += 1 << 16)
        sum += energy(clip.read(start, 1 << 16).samples());
    return sum;
}

/// The whole's own piece keeps its id. All stand where the whole was found.
Source piece_of(const Source& whole, Source piece, bool keeps_id) {
    piece.id = keeps_id ? whole.id : piece.id;
    piece.origin = whole.origin;
    piece.go_home();
    return piece;
}

Draft parts_of(const Source& whole, const SongBackEnds& back_ends, std::shared_ptr<BlockStore> quick) {
    const Asset& asset = *whole.sole_asset();
    const Degrees axis = whole.origin.recording == Recording::panned ? whole.home().azimuth : Degrees{0};
    if (!quick)
        quick = store_of(*back_ends.quick, as_stereo(asset.clip()), axis, whole.origin.cues);
    const ProgressiveStems stems = parts_after(quick, back_ends, axis, whole.origin.cues);
    std::vector<Source> entities =
        playing(centred_parts(back_ends.best->parts()),
                part_assets(asset, stems, *back_ends.best, axis, whole.origin.cues));
    for (Source& entity : entities) {
        entity = piece_of(whole, entity, entity.part == SongPart::rest);
        if (entity.part == SongPart::rest && whole.part == SongPart::rest)
            entity.name = whole.name;
    }
    const auto refine = [entities, stems, name = whole.name](const Progress& progress) {
        stems.finish(progress);
        std::vector<double> energies(entities.size());
        std::ranges::transform(stems.clips(), energies.begin(),
                               [](const SharedClip& clip) { return energy_of(*clip); });
        const std::size_t strongest = std::ranges::max_element(energies) - energies.begin();
        RefinedStems refined(entities.size());
        std::vector<Asset> joined{*entities[strongest].sole_asset()};
        for (std::size_t k = 0; k < entities.size(); ++k)
            if (k != strongest && energies[k] <= 0.005 * energies[strongest])
                joined.push_back(*entities[k].sole_asset());
            else
                refined[k] = {entities[k]};
        refined[strongest].front().play(sum_of(joined));
        if (joined.size() == entities.size()) // so it is the whole again
            refined[strongest].front().name = name;
        return refined;
    };
    Draft draft{entities, refine, stems};
    if (back_ends.best != back_ends.quick)
        draft.fallback = [=] { return parts_of(whole, quick_alone(back_ends), quick); };
    return draft;
}

} // namespace

Analysis analyse(const Asset& recording, const LocateOptions& options, const Progress& progress) {
    return Analysis{recording, std::make_shared<const Evidence>(evidence_of(*recording.clip(), progress)), {}}
        .as(options);
}

Analysis Analysis::as(const LocateOptions& options) const {
    const Readings readings = readings_of(*evidence, options);
    return {recording, evidence, readings.found, readings.rival};
}

std::string Analysis::doubt() const {
    if (!rival)
        return "";
    if (rival->recording != found.directions.recording)
        return std::string("it may be ") + kind_of(rival->recording.value_or(Recording::panned));
    const std::size_t count = rival->count.value_or(1);
    return count == 1 ? "there may be only one source" : "there may be " + std::to_string(count) + " sources";
}

const char* kind_of(Recording recording) {
    return std::array{"a panned recording", "a binaural recording",
                      "a spaced recording"}[static_cast<std::size_t>(recording)];
}

Analysis analyse_mono(const Asset& recording) {
    return analyse(as_stereo(recording), {.recording = Recording::panned, .azimuths = {Degrees{0}}});
}

Draft draft_of_recording(const Analysis& analysis, const SongBackEnds& back_ends) {
    const PartStatistics glance =
        measure_parts(*analysis.recording.clip(), analysis.found, *back_ends.network, Coverage::glance);
    if (back_ends.all_are_songs || is_song(analysis.found, glance))
        return by_part(analysis, back_ends, nullptr, glance);
    const auto refiner = [analysis, back_ends](const Progress& progress) {
        const Progress then = progress.part(0.15, 1);
        if (const auto plan = plan_unless_song(*analysis.recording.clip(), analysis.found, back_ends,
                                               progress.part(0, 0.15)))
            return separated(analysis, *plan, back_ends.quick->fingerprint(), then);
        std::vector<Source> entities;
        for (const std::vector<Source>& refined : draft_of_song(analysis, back_ends).refine(then))
            entities.insert(entities.end(), refined.begin(), refined.end());
        return entities;
    };
    return by_direction(
        analysis, plan_directions(Method::live, analysis.found, analysis.recording.clip()->rate(), glance),
        refiner);
}

Draft draft_of_directions(const Analysis& analysis) {
    const int rate = analysis.recording.clip()->rate();
    return by_direction(analysis, plan_directions(Method::live, analysis.found, rate),
                        [analysis, rate](const Progress& progress) {
                            return separated(analysis, plan_directions(Method::best, analysis.found, rate),
                                             "best", progress);
                        });
}

Draft draft_of_rest(Analysis analysis) {
    Directions& directions = analysis.found.directions;
    const std::size_t middle = index_of_nearest({}, directions.azimuths);
    if (directions.recording == Recording::panned)
        directions = directions_in_rest(directions.azimuths, middle, directions.fault);
    const auto plan = [middle, found = analysis.found,
                       rate = analysis.recording.clip()->rate()](Method method) {
        Plan made = plan_directions(method, found, rate);
        made.entities[middle].remainder = true;
        return made;
    };
    return by_direction(analysis, plan(Method::live), [analysis, plan](const Progress& progress) {
        return separated(analysis, plan(Method::best), "best", progress);
    });
}

Draft draft_of_song(const Analysis& analysis, const SongBackEnds& back_ends) {
    return by_part(analysis, back_ends, nullptr, std::nullopt);
}

Draft draft_of_parts(const Source& whole, const SongBackEnds& back_ends) {
    return parts_of(whole, back_ends, nullptr);
}

Draft draft_of_voices(const Source& whole) {
    const Asset& asset = *whole.sole_asset();
    const ProgressiveStems stems(
        std::make_shared<BlockStore>(as_stereo(asset.clip()), voice_separator(whole.rate())));
    std::vector<Source> entities =
        playing(voices_at({}, Recording::panned), stem_assets(asset, stems.clips(), "voices"));
    RefinedStems refined;
    for (Source& voice : entities) {
        voice.part = whole.part;
        voice = piece_of(whole, voice, false);
        refined.push_back({voice});
    }
    const auto refine = [refined, stems](const Progress& progress) {
        stems.finish(progress);
        return refined;
    };
    return {entities, refine, stems};
}

void replace_stems(Scene& scene, std::span<const Source> entities, const RefinedStems& refined) {
    // Those with no successor go first, since their sounds may turn up again in another's.
    for (const bool dropped : {true, false})
        for (std::size_t k = 0; k < refined.size(); ++k)
            if (refined[k].empty() == dropped)
                replace_stem(scene, entities[k], refined[k]);
}

std::vector<Source> settled_song(const Analysis& analysis, const SongBackEnd& back_end,
                                 std::span<const Asset> parts, const Progress& progress) {
    std::vector<SharedClip> clips;
    for (const Asset& part : parts)
        clips.push_back(part.clip());
    std::vector<Source> entities;
    for (const auto& [part, place, sound] :
         song_entities(back_end, clips, analysis.found.directions, progress)) {
        const auto unchanged = std::ranges::find(parts, sound, &Asset::clip);
        entities.emplace_back(entity_of(place, part, Recording::panned))
            .play(unchanged != parts.end()
                      ? *unchanged
                      : Asset(sound, Recipe{Recipe::Step::stem,
                                            {parts.begin(), parts.end()},
                                            fmt::format("entity {} of the song", entities.size())}));
    }
    return entities;
}

RefinedStems matched_by_part(std::span<const Source> entities, std::span<const Source> parts) {
    RefinedStems refined(entities.size());
    for (Source part : parts) {
        const auto namesake = std::ranges::find(entities.rbegin(), entities.rend(), part.part, &Source::part);
        const auto old = namesake != entities.rend() ? namesake : entities.rbegin();
        part.origin.azimuth = old->origin.azimuth;
        part.origin.width = old->origin.width;
        part.go_home();
        refined[entities.rend() - old - 1].push_back(part);
    }
    return refined;
}

} // namespace acousma
