#include "app/tasks/draft.hpp"

#include "analysis/notes/voice_separator.hpp"
#include "app/scene/entities.hpp"
#include "audio/core/samples.hpp"

#include <utility>

namespace acousma {
namespace {

/// Makes the final entities of a recording.
using Refiner = std::function<std::vector<Source>(const Progress&)>;

std::vector<Source> separated(const Analysis& analysis, const Plan& plan, const Progress& progress) {
    return playing(entities_of(plan, analysis.found.directions.recording),
                   separate_to_spools(*analysis.recording, *plan.separator, progress));
}

/// `quick` has an entity for each direction.
Draft by_direction(const Analysis& analysis, const Plan& quick, const Refiner& refiner) {
    const auto refine = [analysis, refiner, quick = quick.entities](const Progress& progress) {
        const std::vector<Degrees>& azimuths = analysis.found.directions.azimuths;
        Draft::Heirs heirs(azimuths.size());
        for (const Source& heir : refiner(progress)) {
            const auto is_namesake = [&](const PlannedEntity& entity) {
                return song_part(entity.part) == heir.part;
            };
            const auto namesake = std::ranges::find_if(quick, is_namesake);
            const std::size_t nearest = index_of_nearest(heir.home().azimuth, azimuths);
            const bool by_name =
                heir.part != SongPart::rest && namesake != quick.end() && !is_namesake(quick[nearest]);
            heirs[by_name ? namesake - quick.begin() : nearest].push_back(heir);
        }
        return heirs;
    };
    return {playing(entities_of(quick, analysis.found.directions.recording),
                    separate_on_demand(analysis.recording, quick.separator)),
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

/// `places` are in the order of `Part`, and any other part stands with the rest.
std::vector<Source> entities_for(std::span<const SongPart> parts, const ProgressiveStems& stems,
                                 std::span<const PlannedEntity> places) {
    std::vector<SongEntity> entities;
    for (std::size_t k = 0; k < parts.size(); ++k) {
        entities.push_back({parts[k], places[std::min(static_cast<std::size_t>(parts[k]), part_count - 1)],
                            stems.clips()[k]});
        entities.back().place.remainder = true;
    }
    return entities_of(entities);
}

/// With a `glance` that says where the parts are, the whole recording may yet turn out to be no song.
Draft by_part(const Analysis& analysis, const SongBackEnds& back_ends, std::shared_ptr<BlockStore> quick,
              const std::optional<Hearing>& glance) {
    const Directions& directions = analysis.found.directions;
    if (!quick)
        quick = store_of(*back_ends.quick, analysis.recording, {}, directions.fault);
    const ProgressiveStems stems = parts_after(quick, back_ends, {}, directions.fault);
    std::vector<PlannedEntity> places;
    for (const Covariance& image : glance.value_or(Hearing()).images)
        places.push_back(place_of(Part::rest, image, directions));
    const auto refine = [analysis, back_ends, stems,
                         in_doubt = glance.has_value()](const Progress& progress) {
        stems.finish(progress.part(0, 0.8));
        const std::optional<Plan> plan = in_doubt ? plan_unless_song(*analysis.recording, analysis.found,
                                                                     back_ends, progress.part(0.8, 0.85))
                                                  : std::nullopt;
        const Progress last = progress.part(0.85, 1);
        const std::vector<SongPart> parts = back_ends.best->parts();
        Draft::Heirs heirs(parts.size());
        for (const Source& heir : plan ? separated(analysis, *plan, last)
                                       : entities_of(song_entities(*back_ends.best, stems.clips(),
                                                                   analysis.found.directions, last)))
            heirs[index_among(parts, heir.part)].push_back(heir);
        return heirs;
    };
    Draft draft{entities_for(back_ends.best->parts(), stems, places), refine, stems, quick};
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

Source in_place_of(const Source& whole, const Source& heir, bool keeps_identity) {
    Source entity = split_from(whole, heir, keeps_identity);
    entity.position = whole.position;
    entity.origin = whole.origin;
    entity.origin_width = whole.origin_width;
    return entity;
}

Draft parts_of(const Source& whole, const SongBackEnds& back_ends, std::shared_ptr<BlockStore> quick) {
    const Degrees axis = whole.recording == Recording::panned ? whole.home().azimuth : Degrees{0};
    if (!quick)
        quick = store_of(*back_ends.quick, as_stereo(whole.audio()), axis, whole.origin_cues);
    const ProgressiveStems stems = parts_after(quick, back_ends, axis, whole.origin_cues);
    const std::vector<PlannedEntity> places(part_count, {.azimuth = axis, .cues = whole.origin_cues});
    std::vector<Source> entities;
    for (Source part : entities_for(back_ends.best->parts(), stems, places)) {
        part.recording = whole.recording;
        Source& entity = entities.emplace_back(in_place_of(whole, part, part.part == SongPart::rest));
        entity.name =
            part.part == SongPart::rest && whole.part == SongPart::rest ? whole.name : name_of(part.part);
    }
    std::vector<Source> at_home = entities; // as heirs must be
    std::ranges::for_each(at_home, &Source::go_home);
    const auto refine = [entities = at_home, stems, name = whole.name](const Progress& progress) {
        stems.finish(progress);
        std::vector<double> energies(entities.size());
        std::ranges::transform(stems.clips(), energies.begin(),
                               [](const SharedClip& clip) { return energy_of(*clip); });
        const std::size_t strongest = std::ranges::max_element(energies) - energies.begin();
        Draft::Heirs heirs(entities.size());
        heirs[strongest] = {entities[strongest]};
        for (std::size_t k = 0; k < entities.size(); ++k)
            if (k != strongest && energies[k] <= 0.005 * energies[strongest])
                heirs[strongest].front().parts.push_back(stems.clips()[k]);
            else if (k != strongest)
                heirs[k] = {entities[k]};
        if (heirs[strongest].front().parts.size() == entities.size()) // so it is the whole again
            heirs[strongest].front().name = name;
        return heirs;
    };
    Draft draft{entities, refine, stems};
    if (back_ends.best != back_ends.quick)
        draft.fallback = [=] { return parts_of(whole, quick_alone(back_ends), quick); };
    return draft;
}

} // namespace

Analysis analyse(SharedClip recording, const LocateOptions& options, const Progress& progress) {
    const auto evidence = std::make_shared<const Survey>(survey(*recording, progress));
    return {std::move(recording), evidence, locate(*evidence, options)};
}

Analysis analyse_mono(const SharedClip& recording) {
    return analyse(as_stereo(recording), {.recording = Recording::panned, .azimuths = {Degrees{0}}});
}

Draft draft_of_recording(const Analysis& analysis, const SongBackEnds& back_ends) {
    const Hearing glance = hear(*analysis.recording, analysis.found, *back_ends.network, Attention::glance);
    if (back_ends.all_are_songs || is_song(analysis.found, glance))
        return by_part(analysis, back_ends, nullptr, glance);
    const auto refiner = [analysis, back_ends](const Progress& progress) {
        const Progress then = progress.part(0.15, 1);
        if (const auto plan =
                plan_unless_song(*analysis.recording, analysis.found, back_ends, progress.part(0, 0.15)))
            return separated(analysis, *plan, then);
        std::vector<Source> entities;
        for (const std::vector<Source>& heirs : draft_of_song(analysis, back_ends).refine(then))
            entities.insert(entities.end(), heirs.begin(), heirs.end());
        return entities;
    };
    return by_direction(
        analysis, plan_directions(Method::live, analysis.found, analysis.recording->rate(), glance), refiner);
}

Draft draft_of_directions(const Analysis& analysis) {
    const int rate = analysis.recording->rate();
    return by_direction(analysis, plan_directions(Method::live, analysis.found, rate),
                        [analysis, rate](const Progress& progress) {
                            return separated(analysis, plan_directions(Method::best, analysis.found, rate),
                                             progress);
                        });
}

Draft draft_of_rest(Analysis analysis) {
    Directions& directions = analysis.found.directions;
    const std::size_t middle = index_of_nearest({}, directions.azimuths);
    if (directions.recording == Recording::panned)
        directions = directions_in_rest(directions.azimuths, middle, directions.fault);
    const auto plan = [middle, found = analysis.found, rate = analysis.recording->rate()](Method method) {
        Plan made = plan_directions(method, found, rate);
        made.entities[middle].remainder = true;
        return made;
    };
    return by_direction(analysis, plan(Method::live), [analysis, plan](const Progress& progress) {
        return separated(analysis, plan(Method::best), progress);
    });
}

Draft draft_of_song(const Analysis& analysis, const SongBackEnds& back_ends,
                    std::shared_ptr<BlockStore> quick_parts) {
    return by_part(analysis, back_ends, std::move(quick_parts), std::nullopt);
}

Draft draft_of_parts(const Source& whole, const SongBackEnds& back_ends) {
    return parts_of(whole, back_ends, nullptr);
}

Draft draft_of_voices(const Source& whole) {
    const SharedClip sound = as_stereo(whole.audio());
    const ProgressiveStems stems(std::make_shared<BlockStore>(sound, voice_separator(sound->rate())));
    std::vector<Source> entities;
    Draft::Heirs heirs;
    for (Source voice : playing(voices_at({}, whole.recording), stems.clips())) {
        voice.part = whole.part;
        voice.origin_cues = whole.origin_cues;
        entities.push_back(in_place_of(whole, voice, false));
        heirs.push_back({entities.back()});
        heirs.back().front().go_home(); // as heirs must be
    }
    const auto refine = [heirs, stems](const Progress& progress) {
        stems.finish(progress);
        return heirs;
    };
    return {entities, refine, stems};
}

void hand_down(Scene& scene, const Draft& draft, const Draft::Heirs& heirs) {
    // Those without heirs go first, since their sounds may turn up again among another's.
    for (const bool childless : {true, false})
        for (std::size_t k = 0; k < heirs.size(); ++k)
            if (heirs[k].empty() == childless)
                hand_down(scene, draft.entities[k].parts.front(), heirs[k]);
}

Draft::Heirs heirs_by_part(std::span<const Source> entities, std::span<const Source> parts) {
    Draft::Heirs heirs(entities.size());
    for (Source part : parts) {
        const auto namesake = std::ranges::find(entities.rbegin(), entities.rend(), part.part, &Source::part);
        const auto old = namesake != entities.rend() ? namesake : entities.rbegin();
        part.origin = old->origin;
        part.origin_width = old->origin_width;
        part.go_home();
        heirs[entities.rend() - old - 1].push_back(part);
    }
    return heirs;
}

} // namespace acousma
