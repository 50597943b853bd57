#include "app/tasks/draft.hpp"

#include "analysis/notes/voice_separator.hpp"
#include "app/scene/entities.hpp"
#include "audio/core/samples.hpp"

#include <utility>

namespace acousma {
namespace {

using Planner = std::function<Plan(const Progress&)>;

std::vector<Source> separated(const Analysis& analysis, const Plan& plan, const Progress& progress) {
    return playing(entities_of(plan, analysis.found.directions.recording),
                   separate_to_spools(*analysis.recording, *plan.separator, progress));
}

/// A song's entities, from parts that are separated already.
std::vector<Source> regrouped(std::vector<SharedClip> parts, const Plan& plan, const Progress& progress) {
    std::vector<SharedClip> stems;
    for (const PlannedEntity& entity :
         std::span(plan.entities).first(plan.entities.size() - plan.of_rest->entities()))
        stems.push_back(std::exchange(parts[static_cast<std::size_t>(entity.part)], nullptr));
    std::erase(parts, nullptr);
    if (plan.of_rest->entities() == 1)
        stems.push_back(sum_of(parts));
    else
        std::ranges::copy(separate_to_spools(*sum_of(parts), *plan.of_rest, progress),
                          std::back_inserter(stems));
    return playing(entities_of(plan, Recording::panned), stems);
}

/// `quick` has an entity for each direction.
Draft by_direction(const Analysis& analysis, const Plan& quick, const Planner& planner) {
    const auto refine = [analysis, planner, quick = quick.entities](const Progress& progress) {
        const std::vector<Degrees>& azimuths = analysis.found.directions.azimuths;
        Draft::Heirs heirs(azimuths.size());
        for (const Source& heir :
             separated(analysis, planner(progress.part(0, 0.15)), progress.part(0.15, 1))) {
            const auto namesake = std::ranges::find(quick, heir.part, &PlannedEntity::part);
            const std::size_t nearest = index_of_nearest(heir.home().azimuth, azimuths);
            const bool by_name =
                heir.part != Part::rest && namesake != quick.end() && quick[nearest].part != heir.part;
            heirs[by_name ? namesake - quick.begin() : nearest].push_back(heir);
        }
        return heirs;
    };
    return {playing(entities_of(quick, analysis.found.directions.recording),
                    separate_on_demand(analysis.recording, quick.separator)),
            refine};
}

/// `quick` has an entity for each part.
Draft by_part(const Analysis& analysis, const Plan& quick, const Planner& planner) {
    const GrowingStems parts(analysis.recording, quick.separator);
    const auto refine = [analysis, planner, parts](const Progress& progress) {
        parts.finish(progress.part(0, 0.65));
        const Plan plan = planner(progress.part(0.65, 0.8));
        Draft::Heirs heirs(part_count);
        for (const Source& heir : plan.of_rest ? regrouped(parts.clips(), plan, progress.part(0.8, 1))
                                               : separated(analysis, plan, progress.part(0.8, 1)))
            heirs[static_cast<std::size_t>(heir.part)].push_back(heir);
        return heirs;
    };
    return {playing(entities_of(quick, analysis.found.directions.recording), parts.clips()), refine, parts,
            analysis.recording};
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

} // namespace

Analysis analyse(SharedClip recording, const LocateOptions& options, const Progress& progress) {
    const auto evidence = std::make_shared<const Survey>(survey(*recording, progress));
    return {std::move(recording), evidence, locate(*evidence, options)};
}

Draft draft_of_recording(const Analysis& analysis, const SongModel& model) {
    const int rate = analysis.recording->rate();
    const Hearing glance = hear(*analysis.recording, analysis.found, *model, Attention::glance);
    const auto planner = [analysis, model](const Progress& progress) {
        return plan_entities(*analysis.recording, analysis.found, progress, model);
    };
    return is_song(analysis.found, glance)
               ? by_part(analysis, plan_all_parts(analysis.found, rate, glance, model), planner)
               : by_direction(analysis, plan_directions(Method::live, analysis.found, rate, glance), planner);
}

Draft draft_of_directions(const Analysis& analysis) {
    const int rate = analysis.recording->rate();
    return by_direction(analysis, plan_directions(Method::live, analysis.found, rate),
                        [rate, found = analysis.found](const Progress&) {
                            return plan_directions(Method::best, found, rate);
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
    return by_direction(analysis, plan(Method::live), [plan](const Progress&) { return plan(Method::best); });
}

Draft draft_of_song(const Analysis& analysis, const SongModel& model) {
    const int rate = analysis.recording->rate();
    Plan quick = plan_parts({}, rate, model, analysis.found.directions.fault);
    quick.entities.back().remainder = true;
    return by_part(analysis, quick, [analysis, model, rate](const Progress& progress) {
        const Hearing hearing = hear(*analysis.recording, analysis.found, *model, Attention::whole, progress);
        return plan_song(analysis.found, rate, hearing, model);
    });
}

Draft draft_of_parts(const Source& whole, const SongModel& model) {
    const SharedClip sound = as_stereo(whole.audio());
    const Plan plan = plan_parts(whole.recording == Recording::panned ? whole.home().azimuth : Degrees{0},
                                 sound->rate(), model, whole.origin_cues);
    const GrowingStems parts(sound, plan.separator);
    std::vector<Source> entities;
    for (const Source& part : playing(entities_of(plan, whole.recording), parts.clips())) {
        Source& entity = entities.emplace_back(in_place_of(whole, part, part.part == Part::rest));
        entity.name = part.part == Part::rest && whole.part == Part::rest ? whole.name : name_of(part.part);
    }
    std::vector<Source> at_home = entities; // as heirs must be
    std::ranges::for_each(at_home, &Source::go_home);
    const auto refine = [entities = at_home, parts, name = whole.name](const Progress& progress) {
        parts.finish(progress);
        std::vector<double> energies(part_count);
        std::ranges::transform(parts.clips(), energies.begin(),
                               [](const SharedClip& clip) { return energy_of(*clip); });
        const std::size_t strongest = std::ranges::max_element(energies) - energies.begin();
        Draft::Heirs heirs(part_count);
        heirs[strongest] = {entities[strongest]};
        for (std::size_t k = 0; k < part_count; ++k)
            if (k != strongest && energies[k] <= 0.005 * energies[strongest])
                heirs[strongest].front().parts.push_back(parts.clips()[k]);
            else if (k != strongest)
                heirs[k] = {entities[k]};
        if (heirs[strongest].front().parts.size() == part_count) // so it is the whole again
            heirs[strongest].front().name = name;
        return heirs;
    };
    return {entities, refine, parts, sound};
}

Draft draft_of_voices(const Source& whole) {
    const SharedClip sound = as_stereo(whole.audio());
    const GrowingStems stems(sound, voice_separator(sound->rate()));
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
    return {entities, refine, stems, sound};
}

void hand_down(Scene& scene, const Draft& draft, const Draft::Heirs& heirs) {
    // Those without heirs go first, since their sounds may turn up again among another's.
    for (const bool childless : {true, false})
        for (std::size_t k = 0; k < heirs.size(); ++k)
            if (heirs[k].empty() == childless)
                hand_down(scene, draft.entities[k].parts.front(), heirs[k]);
}

} // namespace acousma
