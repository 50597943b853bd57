#include "app/scene/source.hpp"

#include <fmt/format.h>

namespace acousma {

Position within_reach(const Position& position) noexcept {
    return {std::clamp(position.azimuth, Degrees{-largest_azimuth}, Degrees{largest_azimuth}),
            std::clamp(position.elevation, Degrees{-90}, Degrees{90}),
            std::clamp(position.distance, Metres{0}, furthest_distance)};
}

const Asset* Source::sole_asset() const noexcept {
    if (regions->empty())
        return nullptr;
    const Asset& first = regions->front().asset;
    return std::ranges::count(*regions, first, &Region::asset) == std::ssize(*regions) ? &first : nullptr;
}

bool Source::plays(const Asset& term) const noexcept {
    return std::ranges::any_of(*regions, [&](const Region& region) { return region.asset.has_term(term); });
}

void Source::play(const Asset& asset) {
    regions.edit([&](Regions& all) {
        for (Region& region : all)
            region.asset = asset;
        if (all.empty())
            all.push_back({asset});
    });
}

void Source::replace(const Asset& old, const Asset& fresh) {
    regions.edit([&](Regions& all) {
        for (Region& region : all)
            if (region.asset == old)
                region.asset = fresh;
    });
}

void Source::replace_term(const Asset& term, std::span<const Asset> others) {
    if (!plays(term))
        return;
    Regions kept;
    for (Region region : *regions) {
        std::vector<Asset> terms(region.asset.terms().begin(), region.asset.terms().end());
        if (const auto place = std::ranges::find(terms, term); place != terms.end()) {
            terms.insert(terms.erase(place), others.begin(), others.end());
            if (terms.empty())
                continue;
            region.asset = sum_of(terms);
        }
        kept.push_back(region);
    }
    regions = std::move(kept);
}

void Source::move_by(const Position& change) {
    const auto move = [&](Position& place) {
        place = within_reach({place.azimuth + change.azimuth, place.elevation + change.elevation,
                              place.distance + change.distance});
    };
    move(mix.position);
    mix.position.azimuth = wrapped(mix.position.azimuth);
    if (automation.on_path())
        automation.path.edit([&](Path& path) { std::ranges::for_each(path, move, &Keyframe::position); });
}

void Source::leave_path(Seconds time) noexcept {
    if (!automation.on_path())
        return;
    mix.position = position_at(time);
    mix.position.azimuth = wrapped(mix.position.azimuth);
    automation.leave_path();
}

void Source::delay_automation(Seconds change) {
    const auto delay = [change](auto& points) {
        for (auto& point : points)
            point.time = std::clamp(point.time + change, -latest_time, latest_time);
    };
    automation.path.edit(delay);
    for (Shared<Curve>& curve : automation.curves)
        curve.edit(delay);
    sends.edit([&](std::vector<GroupSend>& all) {
        for (GroupSend& send : all)
            send.curve.edit(delay);
    });
}

void Source::go_home() {
    mix.position = home();
    mix.spread = 0;
    automation.leave_path();
}

Source source_playing(std::string name, const Asset& asset) {
    Source source;
    source.name = std::move(name);
    source.play(asset);
    return source;
}

Source consolidated(Source source) {
    if (source.sole_asset() != nullptr)
        return source;
    Recipe recipe{Recipe::Step::regions};
    for (const Region& region : *source.regions) {
        const TimeRange loop = region.loop.value_or(TimeRange());
        recipe.inputs.push_back(region.asset);
        recipe.settings += fmt::format("{} {} {} {} {} {} {};", region.start.value, region.offset.value,
                                       region.duration().value, region.fade_in.value, region.fade_out.value,
                                       loop.start.value, loop.end.value);
    }
    source.regions = Regions{{Asset(source.audio(), std::move(recipe)), source.start()}};
    return source;
}

} // namespace acousma
