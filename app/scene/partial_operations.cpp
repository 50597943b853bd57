#include "app/scene/partial_operations.hpp"

namespace acousma {
namespace {

const Asset* term_of(const Region& region, const PartialModel& model) {
    const auto terms = region.asset.terms();
    const auto found = std::ranges::find_if(terms, [&](const Asset& term) {
        return term.recipe().partials && term.recipe().partials->analysis == model.analysis;
    });
    return found == terms.end() ? nullptr : &*found;
}

/// Breakpoints `first` to `last` of a track. An end that is cut fades over one step, as the neighbouring
/// piece does, so the pieces add up to the track.
Track piece_of(const Track& track, std::size_t first, std::size_t last, Id id) {
    Partial points(track.shape->begin() + static_cast<std::ptrdiff_t>(first > 0 ? first - 1 : 0),
                   track.shape->begin() + static_cast<std::ptrdiff_t>(std::min(last + 2, track.size())));
    if (first > 0)
        points.front().amplitude = 0;
    if (last + 1 < track.size())
        points.back().amplitude = 0;
    return {std::move(points), track.gain, track.cents, track.delay, id};
}

/// The tracks that are selected, and all the others.
std::pair<std::vector<Track>, std::vector<Track>> partition(const PartialModel& model,
                                                            const PartialSelection& selection) {
    std::vector<Track> selected;
    std::vector<Track> others;
    const TimeRange times = selection.times.value_or(TimeRange{-latest_time, latest_time});
    for (const Track& track : model.tracks) {
        const auto first_from = [&](Seconds time) -> std::size_t {
            return std::ranges::lower_bound(*track.shape, (time - track.delay).value, {}, &Breakpoint::time) -
                   track.shape->begin();
        };
        std::size_t first = first_from(times.start);
        std::size_t end = first_from(times.end);
        if (!selection.tracks.contains(track.id) || first == end) {
            others.push_back(track);
            continue;
        }
        // A silent end just outside is that of an earlier cut.
        first = first == 1 && track.shape->front().amplitude == 0 ? 0 : first;
        end = end + 1 == track.size() && track.shape->back().amplitude == 0 ? end + 1 : end;
        selected.push_back(first == 0 && end == track.size() ? track
                                                             : piece_of(track, first, end - 1, track.id));
        if (first > 0)
            others.push_back(piece_of(track, 0, first - 1, new_id()));
        if (end < track.size())
            others.push_back(piece_of(track, end, track.size() - 1, new_id()));
    }
    return {std::move(selected), std::move(others)};
}

void edit_tracks(Scene& scene, const PartialSelection& selection,
                 const std::function<void(std::vector<Track>&)>& change) {
    const std::shared_ptr<const PartialModel> model = model_in(scene, selection);
    if (!model)
        return;
    auto [selected, tracks] = partition(*model, selection);
    if (selected.empty())
        return;
    change(selected);
    tracks.insert(tracks.end(), selected.begin(), selected.end());

    const Region region = *find_region(scene, selection.region);
    std::vector<Asset> terms(region.asset.terms().begin(), region.asset.terms().end());
    if (const Asset* earlier = term_of(region, *model))
        std::erase(terms, *earlier);
    terms.push_back(asset_of({model->analysis, std::move(tracks), model->amends_recording}));
    scene.find(selection.region.source)->replace(region.asset, sum_of(terms));
}

} // namespace

std::shared_ptr<const PartialModel> model_in(const Scene& scene, const PartialSelection& selection) {
    const Region* region = find_region(scene, selection.region);
    if (region == nullptr)
        return nullptr;
    if (const Asset* term = term_of(*region, *selection.opened))
        return term->recipe().partials;
    const PartialAnalysis& analysis = *selection.opened->analysis;
    const Clip& sound = *region->asset.clip();
    const bool fits = sound.rate() == analysis.rate && sound.channels() == analysis.channel_gains.size();
    return selection.opened->amends_recording && fits ? selection.opened : nullptr;
}

std::shared_ptr<const PartialModel> model_at(const Region& region, Seconds time) {
    for (const Asset& term : region.asset.terms())
        if (const auto& model = term.recipe().partials) {
            const TimeRange analysed{model->analysis->start,
                                     model->analysis->start + model->analysis->length()};
            if (analysed.contains(time) || region.asset.terms().size() == 1)
                return model;
        }
    return nullptr;
}

std::vector<Track> selected_tracks(const PartialModel& model, const PartialSelection& selection) {
    return partition(model, selection).first;
}

void remove_partials(Scene& scene, const PartialSelection& selection) {
    edit_tracks(scene, selection, &std::vector<Track>::clear);
}

void amplify_partials(Scene& scene, const PartialSelection& selection, Decibels change) {
    edit_tracks(scene, selection, [&](std::vector<Track>& tracks) {
        for (Track& track : tracks)
            track.gain = std::clamp(track.gain + change, faintest_fader, highest_gain);
    });
}

void transpose_partials(Scene& scene, const PartialSelection& selection, double cents) {
    constexpr double furthest = 12'000; // ten octaves, which takes any partial out of hearing
    edit_tracks(scene, selection, [&](std::vector<Track>& tracks) {
        for (Track& track : tracks)
            track.cents = std::clamp(track.cents + cents, -furthest, furthest);
    });
}

void delay_partials(Scene& scene, const PartialSelection& selection, Seconds change) {
    edit_tracks(scene, selection, [&](std::vector<Track>& tracks) {
        for (Track& track : tracks)
            track.delay = track.delay + std::max(change, -track.range().start);
    });
}

void fade_partials(Scene& scene, const PartialSelection& selection, double first_gain, double last_gain) {
    edit_tracks(scene, selection, [&](std::vector<Track>& tracks) {
        TimeRange all = tracks.front().range();
        for (const Track& track : tracks)
            all = {std::min(all.start, track.range().start), std::max(all.end, track.range().end)};
        const Seconds length = std::max(all.length(), Seconds{1e-6});
        for (Track& track : tracks)
            track.shape.edit([&](Partial& points) {
                for (Breakpoint& point : points)
                    point.amplitude *= std::lerp(first_gain, last_gain,
                                                 (Seconds{point.time} + track.delay - all.start) / length);
            });
    });
}

void extract_partials(Scene& scene, const PartialSelection& selection, SourceId id) {
    const std::shared_ptr<const PartialModel> model = model_in(scene, selection);
    const std::vector<Track> tracks = model ? selected_tracks(*model, selection) : std::vector<Track>();
    if (tracks.empty())
        return;
    const Asset old = find_region(scene, selection.region)->asset;
    Source extracted = *scene.find(selection.region.source);
    extracted.id = id;
    extracted.name += ", partials";
    extracted.knobs = {};
    extracted.regions.edit([&](Regions& regions) {
        std::erase_if(regions, [&](const Region& region) { return region.asset != old; });
        for (Region& region : regions) // its asset may be shorter, and its fades must stay where they are
            region.length = region.duration();
    });
    extracted.play(asset_of({model->analysis, tracks, false}));
    remove_partials(scene, selection);
    scene.sources.insert(std::ranges::find(scene.sources, selection.region.source, &Source::id) + 1,
                         extracted);
}

} // namespace acousma
