#include "app/scene/source_operations.hpp"

namespace acousma {

void for_sources(Scene& scene, SourceIds ids, const std::function<void(Source&)>& change) {
    for (const SourceId id : ids)
        if (Source* source = scene.find(id))
            change(*source);
}

void add_sources(Scene& scene, std::span<const Source> sources, Seconds start) {
    const auto count = static_cast<double>(sources.size());
    const Degrees step{std::min(30.0, 360 / count)};
    for (double rank = 0; Source source : sources) {
        Degrees& azimuth = source.mix.position.azimuth = step * ((count - 1) / 2 - rank++);
        const auto taken = [&](const Source& other) {
            return abs(wrapped(other.mix.position.azimuth - azimuth)) < step * 0.4;
        };
        for (int tries = 0; tries < 24 && std::ranges::any_of(scene.sources, taken); ++tries)
            azimuth = wrapped(azimuth + step * 0.5);
        if (source.format)
            azimuth = {};
        source.regions.edit([&](Regions& regions) {
            for (Region& region : regions)
                region.start = region.start + start;
        });
        scene.sources.push_back(source);
    }
}

void remove_sources(Scene& scene, SourceIds ids) {
    std::erase_if(scene.sources, [&](const Source& source) {
        return std::ranges::count(ids, source.id) > 0 && !source.live_slot;
    });
}

void rename_source(Scene& scene, SourceId id, const std::string& name) {
    if (Source* source = scene.find(id))
        source->name = name;
}

void move_sources(Scene& scene, SourceId id, const Position& to, Seconds playhead, SourceIds group) {
    Source* source = scene.find(id);
    if (source == nullptr)
        return;
    const Position from = source->position_at(playhead);
    nudge_sources(
        scene, group,
        {wrapped(to.azimuth - from.azimuth), to.elevation - from.elevation, to.distance - from.distance});
    source->mix.position = within_reach(to); // with no error of rounding
}

void nudge_sources(Scene& scene, SourceIds ids, const Position& change) {
    for_sources(scene, ids, [&](Source& source) { source.move_by(change); });
}

void send_home(Scene& scene, SourceIds ids) {
    for_sources(scene, ids, &Source::go_home);
}

void change_gain(Scene& scene, SourceIds ids, Decibels change) {
    for_sources(scene, ids, [&](Source& source) {
        source.mix.gain = std::clamp(source.mix.gain + change, faintest_fader, highest_gain);
    });
}

void set_mute(Scene& scene, SourceIds ids, bool mute) {
    for_sources(scene, ids, [&](Source& source) { source.mix.mute = mute; });
}

void set_solo(Scene& scene, SourceIds ids, bool solo) {
    for_sources(scene, ids, [&](Source& source) { source.mix.solo = solo; });
}

void set_control(Scene& scene, SourceId id, const Control& control, double value) {
    if (Source* source = scene.find(id))
        control.field(source->mix) = std::clamp(value, control.allowed.lowest, control.allowed.highest);
}

void set_reference_distance(Scene& scene, SourceId id, Metres reference) {
    if (Source* source = scene.find(id))
        source->mix.reference = std::clamp(reference, Metres{0}, furthest_distance);
}

void set_keep_formants(Scene& scene, SourceId id, bool keep) {
    if (Source* source = scene.find(id))
        source->mix.transform.keep_formants = keep;
}

void set_role(Scene& scene, SourceId id, Role role) {
    if (Source* source = scene.find(id))
        source->mix.role = role;
}

} // namespace acousma
