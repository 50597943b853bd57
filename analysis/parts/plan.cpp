#include "analysis/parts/plan.hpp"

#include "analysis/parts/costs.hpp"
#include "analysis/parts/part_separators.hpp"
#include "analysis/parts/song_plan.hpp"
#include "analysis/songs/song_separator.hpp"

namespace acousma {
namespace {

// The thresholds in this file are shares of energy. They were tuned on the mixes and songs of
// docs/figures.md, and on their stems alone.

constexpr std::array named_parts{Part::lead, Part::bass, Part::percussion};
constexpr double least_share = 0.045; // of its direction, for a part that is worth an entity

std::size_t index_of(Part part) {
    return static_cast<std::size_t>(part);
}

/// The part that dominates a direction, or else `Part::rest`. A part that is strong in every direction, as
/// the lead is in a conversation, does not count.
Part dominant_part(const PartStatistics::Direction& direction, const PartStatistics& statistics) {
    for (const Part part : named_parts)
        if (direction.parts[index_of(part)] > 0.55 * direction.share() &&
            std::ranges::any_of(statistics.directions, [&](const PartStatistics::Direction& other) {
                return other.parts[index_of(part)] < 0.3 * other.share();
            }))
            return part;
    return Part::rest;
}

PartList parts_in(const PartStatistics::Direction& direction) {
    PartList parts;
    for (const Part part : {Part::lead, Part::bass, Part::percussion, Part::rest})
        if (direction.parts[index_of(part)] > least_share * direction.share() ||
            (part == Part::lead && direction.crowding_when_sung > cost_of_parts))
            parts.push_back(part);
    return parts;
}

/// Whether separating by direction would split a singer among several stems, or leave the singer mixed with
/// the band.
bool has_singer_among_directions(const Localisation& found, const PartStatistics& statistics) {
    const std::size_t lead = index_of(Part::lead);
    const bool panned = found.directions.recording == Recording::panned;
    double sung = 0;
    for (const PartStatistics::Direction& direction : statistics.directions)
        sung += direction.parts[lead];
    double alone = 0;         // the lead's energy in directions that hold little else
    double mask_variance = 0; // summed over the directions that hold much of the lead
    for (std::size_t d = 0; d < statistics.directions.size(); ++d) {
        const PartStatistics::Direction& direction = statistics.directions[d];
        // The centre of a produced record always has some of the band, however loud the singer is.
        const double plain = found.produced && is_central(found.directions.azimuths[d]) ? 0.9 : 0.7;
        alone += direction.parts[lead] > plain * direction.share() ? direction.parts[lead] : 0;
        mask_variance += direction.parts[lead] > 0.2 * sung ? cost_of_whole(direction) : 0;
    }
    const auto share_of = [&](Part part) { return statistics.images[index_of(part)].trace(); };
    if (!panned) // a recorded image is worth keeping, so a band must clearly be present too
        return share_of(Part::lead) > 0.15 && alone < 0.3 * sung && mask_variance > cost_of_parts &&
               std::min(share_of(Part::bass), share_of(Part::percussion)) > 0.03;
    const bool may_share_direction = found.produced || statistics.directions.size() == 1;
    return statistics.highest[lead] > 0.08 && alone < 0.6 * sung &&
           mask_variance > (may_share_direction ? 0.08 : cost_of_parts);
}

} // namespace

Plan plan_directions(Method method, const Localisation& found, int rate) {
    Plan plan{make_separator(method, found, rate), {}};
    for (std::size_t k = 0; k < found.directions.size(); ++k)
        plan.entities.push_back({.azimuth = found.directions.azimuths[k], .cues = found.directions.cues(k)});
    return plan;
}

Plan plan_directions(Method method, const Localisation& found, int rate, const PartStatistics& statistics) {
    Plan plan = plan_directions(method, found, rate);
    for (std::size_t k = 0; k < plan.entities.size(); ++k)
        plan.entities[k].part = dominant_part(statistics.directions[k], statistics);
    return plan;
}

bool is_song(const Localisation& found, const PartStatistics& statistics) {
    return cost_of_song(found, statistics) <= cost_of_directions(found, statistics) ||
           has_singer_among_directions(found, statistics);
}

Plan plan_all_parts(const Localisation& found, int rate, const PartStatistics& statistics,
                    const SongModel& model) {
    Plan plan{std::make_shared<SongSeparator>(model, rate, Degrees{0}, found.directions.fault), {}};
    for (std::size_t k = 0; k < part_count; ++k)
        plan.entities.push_back(place_of(static_cast<Part>(k), statistics.images[k], found.directions));
    return plan;
}

Directions directions_in_rest(std::vector<Degrees> places, std::size_t wide, const ChannelCues& fault) {
    Directions directions{.azimuths = std::move(places), .scatter = 0.01, .fault = fault};
    directions.breadths.resize(directions.size());
    directions.breadths[wide] = 0.5;
    return directions;
}

Plan plan_song(const Localisation& found, int rate, const PartStatistics& statistics,
               const SongModel& model) {
    const auto present = [&, back_end = built_in_back_end(model, "")](Part part) {
        return back_end->is_present(
            song_part(part), {statistics.images[index_of(part)].trace(), statistics.highest[index_of(part)]});
    };
    Plan plan;
    PartList parts;
    for (const Part part : named_parts)
        if (present(part)) {
            parts.push_back(part);
            plan.entities.push_back(place_of(part, statistics.images[index_of(part)], found.directions));
        }
    const Plan rest = plan_rest(present(Part::rest) ? statistics.rest : nullptr,
                                statistics.images[index_of(Part::rest)], found.directions, rate);
    if (!parts.empty() && !present(Part::rest)) // the last part takes what little is left
        parts.pop_back();
    else
        std::ranges::copy(rest.entities, std::back_inserter(plan.entities));
    plan.of_rest = rest.separator;
    plan.separator = parts_then_directions(parts, plan.of_rest, rate, model, found.directions.fault);
    return plan;
}

Plan plan_entities(const Clip& recording, const Localisation& found, const Progress& progress,
                   const SongModel& model) {
    const PartStatistics statistics = measure_parts(recording, found, *model, Coverage::whole, progress);
    return is_song(found, statistics) ? plan_song(found, recording.rate(), statistics, model)
                                      : plan_split_directions(found, recording.rate(), statistics, model);
}

Plan plan_split_directions(const Localisation& found, int rate, const PartStatistics& statistics,
                           const SongModel& model) {
    const Plan whole = plan_directions(Method::best, found, rate, statistics);
    std::vector<PartList> lists;
    std::vector<ChannelCues> cues;
    std::vector<PlannedEntity> entities;
    std::size_t room = most_sources_unasked - std::min(whole.entities.size(), most_sources_unasked);
    for (std::size_t k = 0; k < whole.entities.size(); ++k) {
        const PartList parts = parts_in(statistics.directions[k]);
        const bool split = cost_of_parts < cost_of_whole(statistics.directions[k]) && parts.size() > 1 &&
                           parts.size() - 1 <= room;
        lists.push_back(split ? parts : PartList{whole.entities[k].part});
        room -= lists.back().size() - 1;
        cues.push_back(whole.entities[k].cues);
        for (const Part part : lists.back())
            entities.emplace_back(whole.entities[k]).part = part;
    }
    return {directions_then_parts(whole.separator, lists, rate, model, cues), entities};
}

Plan plan_parts(Degrees azimuth, int rate, const SongModel& model, const ChannelCues& cues) {
    Plan plan{std::make_shared<SongSeparator>(model, rate, azimuth, cues), {}};
    for (std::size_t k = 0; k < part_count; ++k)
        plan.entities.push_back({.azimuth = azimuth, .part = static_cast<Part>(k), .cues = cues});
    return plan;
}

} // namespace acousma
