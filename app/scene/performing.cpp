#include "app/scene/performing.hpp"

#include "app/scene/faders.hpp"

namespace acousma {
namespace {

Pose pose_of(const Source& source, Seconds playhead) {
    Pose pose{source.position_at(playhead), source.mix.gain};
    pose.position.azimuth = wrapped(pose.position.azimuth);
    for (const std::string& key : fader_keys(source))
        if (key != control_of(Automated::gain).key)
            pose.faders[key] = fader_at(source, key, playhead);
    return pose;
}

} // namespace

void arrange(Scene& scene, Arrangement arrangement) {
    std::vector<Source*> placed;
    for (Source& source : scene.sources)
        if (source.mix.role == Role::source && !source.format &&
            (source.is_entity() || arrangement != Arrangement::as_recorded))
            placed.push_back(&source);
    std::ranges::stable_sort(placed, std::greater(),
                             [](const Source* source) { return source->home().azimuth; });
    std::ranges::for_each(placed, &Source::go_home);
    if (arrangement == Arrangement::as_recorded)
        return;
    const auto ahead = [&](const Source* source) {
        return source->part == SongPart::lead && abs(source->home().azimuth) < Degrees{4};
    };
    const bool has_front = std::erase_if(placed, ahead) > 0;
    const auto count = static_cast<double>(placed.size());
    for (double rank = 0; Source * source : placed) {
        const double share = count > 1 ? rank / (count - 1) : 0.5;
        if (arrangement == Arrangement::wide) // beside a lead, an odd one out would hide behind it
            source->mix.position.azimuth = {has_front && share == 0.5 ? 35 : 80 - 160 * share};
        else
            source->mix.position.azimuth =
                wrapped({has_front ? 360 * (rank + 1) / (count + 1) : 180 - 360 * (rank + 0.5) / count});
        ++rank;
    }
}

void store_snapshot(Scene& scene, std::size_t number, Seconds playhead) {
    for (Source& source : scene.sources)
        source.snapshots.edit([&](auto& poses) { poses[number] = pose_of(source, playhead); });
    if (find_snapshot(scene, number) == nullptr)
        scene.cues.edit([&](std::vector<Snapshot>& cues) { cues.push_back({number}); });
}

const Snapshot* find_snapshot(const Scene& scene, std::size_t number) {
    const auto found = std::ranges::find(*scene.cues, number, &Snapshot::number);
    return found == scene.cues->end() ? nullptr : &*found;
}

std::size_t free_snapshot_number(const Scene& scene) {
    std::size_t number = 1;
    while (find_snapshot(scene, number) != nullptr)
        ++number;
    return number;
}

void describe_snapshot(Scene& scene, const Snapshot& snapshot) {
    scene.cues.edit([&](std::vector<Snapshot>& cues) {
        for (Snapshot& cue : cues)
            if (cue.number == snapshot.number)
                cue = snapshot;
    });
}

void remove_snapshot(Scene& scene, std::size_t number) {
    for (Source& source : scene.sources)
        source.snapshots.edit([&](auto& poses) { poses.erase(number); });
    scene.cues.edit([&](std::vector<Snapshot>& cues) {
        std::erase_if(cues, [&](const Snapshot& cue) { return cue.number == number; });
    });
}

void bring_cue_forward(Scene& scene, std::size_t index) {
    if (index > 0 && index < scene.cues->size())
        scene.cues.edit([&](std::vector<Snapshot>& cues) { std::swap(cues[index - 1], cues[index]); });
}

const Snapshot* cue_after(const Scene& scene, std::size_t number) {
    const Snapshot* last = find_snapshot(scene, number);
    const std::size_t next = last == nullptr ? 0 : 1 + last - scene.cues->data();
    return next < scene.cues->size() ? &(*scene.cues)[next] : nullptr;
}

void set_glide(Scene& scene, Seconds glide) {
    scene.glide = std::clamp(glide, Seconds{0}, longest_glide);
}

Glide::Glide(const Scene& scene, std::size_t number, Seconds playhead)
    : number_(number), length_(scene.glide) {
    if (const Snapshot* snapshot = find_snapshot(scene, number))
        length_ = snapshot->glide.value_or(length_);
    for (const Source& source : scene.sources)
        from_[source.id] = pose_of(source, playhead);
}

void Glide::apply(Scene& scene, double share, Seconds playhead) const {
    const auto between = [&](auto from, auto to) {
        return share < 1 ? from + (to - from) * smooth_step(share) : to;
    };
    for (Source& source : scene.sources) {
        if (!from_.contains(source.id) || !source.snapshots->contains(number_))
            continue;
        const auto& [from, old_gain, old_faders] = from_.at(source.id);
        const auto& [to, new_gain, new_faders] = source.snapshots->at(number_);
        source.automation.leave_path();
        source.mix.position = {between(to.azimuth + wrapped(from.azimuth - to.azimuth), to.azimuth),
                               between(from.elevation, to.elevation), between(from.distance, to.distance)};
        source.mix.gain = between(old_gain, new_gain);
        for (const auto& [key, value] : new_faders)
            if (const auto old = old_faders.find(key); old != old_faders.end() && old->second != value)
                set_fader(source, key, between(old->second, value), playhead);
    }
}

} // namespace acousma
