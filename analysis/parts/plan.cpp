#include "analysis/parts/plan.hpp"

#include "analysis/localisation/image.hpp"
#include "analysis/parts/costs.hpp"
#include "analysis/parts/part_separators.hpp"
#include "analysis/separation/best_separator.hpp"
#include "analysis/songs/song_separator.hpp"

namespace acousma {
namespace {

// Shares are of the recording's energy. They were set on the mixes and songs of docs/figures.md, and on their
// stems alone.

constexpr std::array named_parts{Part::lead, Part::bass, Part::percussion};
constexpr double least_share = 0.015; // of a part that is worth an entity: -18 dB
constexpr double least_solo = 0.08;   // or its share of one excerpt

std::size_t index_of(Part part) {
    return static_cast<std::size_t>(part);
}

/// The part that holds most of a direction, if the whole recording is not of that kind too, as talk is.
Part part_heard_in(const Hearing::Direction& direction, const Hearing& hearing) {
    for (const Part part : named_parts)
        if (direction.parts[index_of(part)] > 0.55 * direction.share() &&
            std::ranges::any_of(hearing.directions, [&](const Hearing::Direction& other) {
                return other.parts[index_of(part)] < 0.3 * other.share();
            }))
            return part;
    return Part::rest;
}

PartList parts_in(const Hearing::Direction& direction) {
    PartList parts;
    for (const Part part : {Part::lead, Part::bass, Part::percussion, Part::rest})
        if (direction.parts[index_of(part)] > 3 * least_share * direction.share() ||
            (part == Part::lead && direction.crowding_when_sung > cost_of_parts))
            parts.push_back(part);
    return parts;
}

/// A direction of the recording itself is known more exactly than one found in a part.
Degrees snapped(Degrees azimuth, const Directions& directions) {
    const Degrees known = directions.azimuths[index_of_nearest(azimuth, directions.azimuths)];
    return abs(azimuth - known) < Degrees{2.5} ? known : azimuth;
}

PlannedEntity entity_for(Part part, const Localisation& found, const Hearing& hearing) {
    const Covariance& image = hearing.images[index_of(part)];
    return {snapped(middle_of(image), found.directions), part, width_of(image), part == Part::rest,
            found.directions.fault};
}

} // namespace

Plan plan_directions(Method method, const Localisation& found, int rate) {
    Plan plan{make_separator(method, found, rate), {}};
    for (std::size_t k = 0; k < found.directions.size(); ++k)
        plan.entities.push_back({.azimuth = found.directions.azimuths[k], .cues = found.directions.cues(k)});
    return plan;
}

Plan plan_directions(Method method, const Localisation& found, int rate, const Hearing& hearing) {
    Plan plan = plan_directions(method, found, rate);
    for (std::size_t k = 0; k < plan.entities.size(); ++k)
        plan.entities[k].part = part_heard_in(hearing.directions[k], hearing);
    return plan;
}

bool is_song(const Localisation& found, const Hearing& hearing) {
    return cost_of_song(found, hearing) <= cost_of_directions(found, hearing);
}

Plan plan_all_parts(const Localisation& found, int rate, const Hearing& hearing, const SongModel& model) {
    Plan plan{std::make_shared<SongSeparator>(model, rate, Degrees{0}, found.directions.fault), {}};
    for (std::size_t k = 0; k < part_count; ++k)
        plan.entities.push_back(entity_for(static_cast<Part>(k), found, hearing));
    return plan;
}

Directions directions_in_rest(std::vector<Degrees> places, std::size_t wide, const ChannelCues& fault) {
    Directions directions{.azimuths = std::move(places), .scatter = 0.01, .fault = fault};
    directions.breadths.resize(directions.size());
    directions.breadths[wide] = 0.5;
    return directions;
}

Plan plan_song(const Localisation& found, int rate, const Hearing& hearing, const SongModel& model) {
    Plan plan;
    const auto present = [&](Part part) {
        return hearing.images[index_of(part)].trace() > least_share ||
               hearing.highest[index_of(part)] > least_solo;
    };
    PartList parts;
    for (const Part part : named_parts)
        if (present(part)) {
            parts.push_back(part);
            plan.entities.push_back(entity_for(part, found, hearing));
        }

    // In the centre, an instrument cannot be told from what the parts have left behind.
    const ChannelCues& fault = found.directions.fault;
    std::vector<Degrees> places = prominent_places(survey(*hearing.rest));
    std::erase_if(places, [](Degrees place) { return is_central(place * (1 / 1.5)); });
    places.resize(std::min(places.size(), most_sources_unasked - part_count));
    std::ranges::sort(places, std::greater());
    PlannedEntity remainder = entity_for(Part::rest, found, hearing);
    if (!present(Part::rest) || (remainder.width < stereo_half_width * 0.5 && places.size() == 1))
        places.clear();
    for (const Degrees place : places) {
        plan.entities.push_back({.azimuth = snapped(place, found.directions), .cues = fault});
        remainder.azimuth = snapped({}, found.directions);
    }
    if (places.empty() && !parts.empty() && !present(Part::rest)) // the last part takes what little is left
        parts.pop_back();
    else
        plan.entities.push_back(remainder);
    places.push_back(remainder.azimuth);
    plan.of_rest =
        std::make_shared<BestSeparator>(directions_in_rest(places, places.size() - 1, fault), rate);
    plan.separator = parts_then_directions(parts, plan.of_rest, rate, model, fault);
    return plan;
}

Plan plan_entities(const Clip& recording, const Localisation& found, const Progress& progress,
                   const SongModel& model) {
    const int rate = recording.rate();
    const Hearing hearing = hear(recording, found, *model, Attention::whole, progress);
    if (is_song(found, hearing))
        return plan_song(found, rate, hearing, model);

    const Plan whole = plan_directions(Method::best, found, rate, hearing);
    std::vector<PartList> lists;
    std::vector<ChannelCues> cues;
    std::vector<PlannedEntity> entities;
    std::size_t room = most_sources_unasked - std::min(whole.entities.size(), most_sources_unasked);
    for (std::size_t k = 0; k < whole.entities.size(); ++k) {
        const PartList parts = parts_in(hearing.directions[k]);
        const bool split = cost_of_parts < cost_of_whole(hearing.directions[k]) && parts.size() > 1 &&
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
