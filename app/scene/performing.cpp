#include "app/scene/performing.hpp"

#include "app/scene/controls.hpp"

#include <utility>

namespace acousma {
namespace {

/// `value` runs from 0 to 127, and 64 is the middle. A knob turned to the right moves a source to the right.
void set_by_knob(Source& source, const std::string& key, int value) {
    const double share = value / 127.0;
    if (const auto control = std::ranges::find(source_controls(), key, &Control::key);
        control != source_controls().end()) {
        control->field(source.mix) = std::lerp(control->usual.lowest, control->usual.highest, share);
        return;
    }
    if (key == "azimuth")
        source.mix.position.azimuth = {(64 - value) * 180.0 / 64};
    else if (key == "elevation")
        source.mix.position.elevation = {90 * share};
    else if (key == "distance")
        source.mix.position.distance = {10 * square(share)};
    else
        return;
    source.automation.leave_path();
}

} // namespace

void arrange(Scene& scene, Arrangement arrangement) {
    std::vector<Source*> placed;
    for (Source& source : scene.sources)
        if (source.mix.role == Role::source &&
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

void store_snapshot(Scene& scene, std::size_t key) {
    for (Source& source : scene.sources)
        source.snapshots.edit([&](auto& poses) { poses[key] = {source.mix.position, source.mix.gain}; });
}

bool has_snapshot(const Scene& scene, std::size_t key) {
    return std::ranges::any_of(scene.sources,
                               [&](const Source& source) { return source.snapshots->contains(key); });
}

void set_glide(Scene& scene, Seconds glide) {
    scene.glide = std::clamp(glide, Seconds{0}, longest_glide);
}

Glide::Glide(const Scene& scene, std::size_t key, Seconds playhead) : key_(key) {
    for (const Source& source : scene.sources)
        from_[source.id] = {source.position_at(playhead), source.mix.gain};
}

void Glide::apply(Scene& scene, double share) const {
    const auto between = [&](auto from, auto to) {
        return share < 1 ? from + (to - from) * smooth_step(share) : to;
    };
    for (Source& source : scene.sources) {
        if (!from_.contains(source.id) || !source.snapshots->contains(key_))
            continue;
        const auto& [from, old_gain] = from_.at(source.id);
        const auto& [to, new_gain] = source.snapshots->at(key_);
        source.automation.leave_path();
        source.mix.position = {between(to.azimuth + wrapped(from.azimuth - to.azimuth), to.azimuth),
                               between(from.elevation, to.elevation), between(from.distance, to.distance)};
        source.mix.gain = between(old_gain, new_gain);
    }
}

void unbind_knob(Scene& scene, const KnobTarget& target) {
    if (Source* source = scene.find(target.source))
        source->knobs.edit([&](auto& knobs) { knobs.erase(target.key); });
}

bool take_midi(Scene& scene, std::span<const unsigned char> message, std::optional<KnobTarget>& learning) {
    constexpr unsigned control_change = 0xB0;
    if (message.size() != 3 || (message[0] & 0xF0U) != control_change || message[1] > 127 || message[2] > 127)
        return false;
    const MidiKnob knob{(message[0] & 0x0FU) + 1, message[1]};
    const auto target = std::exchange(learning, std::nullopt);
    bool changed = false;
    for (Source& source : scene.sources) {
        if (target)
            source.knobs.edit([&](auto& knobs) {
                std::erase_if(knobs, [&](const auto& bound) { return bound.second == knob; });
                if (target->source == source.id)
                    knobs[target->key] = knob;
            });
        for (const auto& [key, bound] : *source.knobs)
            if (bound == knob) {
                set_by_knob(source, key, message[2]);
                changed = true;
            }
    }
    return changed;
}

} // namespace acousma
