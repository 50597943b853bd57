#include "app/scene/midi_knobs.hpp"

#include "app/scene/faders.hpp"

namespace acousma {
namespace {

using Encoding = MidiKnob::Encoding;

/// How far an encoder has turned to the right.
int steps_of(int value, Encoding encoding) {
    if (encoding == Encoding::relative_64)
        return value - 64;
    return value < 64 ? value : value < 96 ? 64 - value : value - 128; // a sign bit, or two's complement
}

/// An encoder sends a few small steps, over and over. A knob never repeats a value, nor jumps across its
/// range. Nothing while it could be either.
std::optional<Encoding> encoding_of(std::span<const int> heard) {
    constexpr int largest_step = 7;
    constexpr std::size_t enough = 4;
    const auto all_steps_in = [&](Encoding encoding) {
        return std::ranges::all_of(heard, [&](int value) {
            return steps_of(value, encoding) != 0 && std::abs(steps_of(value, encoding)) <= largest_step;
        });
    };
    const bool about_64 = all_steps_in(Encoding::relative_64);
    if (!about_64 && !all_steps_in(Encoding::relative))
        return Encoding::absolute;
    if (std::ranges::adjacent_find(heard, [](int a, int b) { return a == b || std::abs(a - b) > 32; }) !=
        heard.end())
        return about_64 ? Encoding::relative_64 : Encoding::relative;
    return heard.size() < enough ? std::nullopt : std::optional(Encoding::absolute);
}

/// A knob covers its range in 127 steps, and an encoder in 256.
double turned(double now, Control::Span range, int value, Encoding encoding) {
    if (encoding == Encoding::absolute)
        return std::lerp(range.lowest, range.highest, value / 127.0);
    return std::clamp(now + steps_of(value, encoding) * (range.highest - range.lowest) / 256,
                      std::min(range.lowest, now), std::max(range.highest, now));
}

/// A knob turned to the right moves a source to the right, and 64 is ahead.
void move_by_knob(Source& source, const std::string& key, int value, Encoding encoding, Seconds playhead) {
    Position& position = source.mix.position;
    if (key != "azimuth" && key != "elevation" && key != "distance")
        return;
    source.leave_path(playhead);
    if (key == "elevation")
        position.elevation = {turned(position.elevation.value, {0, 90}, value, encoding)};
    else if (key == "distance")
        position.distance = {
            10 * square(turned(std::sqrt(position.distance.value / 10), {0, 1}, value, encoding))};
    else if (encoding == Encoding::absolute)
        position.azimuth = {(64 - value) * 180.0 / 64};
    else
        position.azimuth = wrapped(position.azimuth - Degrees{360.0 / 256} * steps_of(value, encoding));
}

void set_by_knob(Source& source, const std::string& key, int value, Encoding encoding, Seconds playhead) {
    const auto control = std::ranges::find(source_controls(), key, &Control::key);
    if (const auto range = fader_range(source, key); range && key != control_of(Automated::gain).key)
        set_fader(source, key, turned(fader_at(source, key, playhead), *range, value, encoding), playhead);
    else if (control != source_controls().end())
        control->field(source.mix) = turned(control->of(source.mix), control->usual, value, encoding);
    else
        move_by_knob(source, key, value, encoding, playhead);
}

bool is_same_controller(const MidiKnob& a, const MidiKnob& b) {
    return a.channel == b.channel && a.controller == b.controller;
}

void bind_knob(Scene& scene, const KnobTarget& target, const MidiKnob& knob) {
    for (Source& source : scene.sources)
        source.knobs.edit([&](auto& knobs) {
            std::erase_if(knobs, [&](const auto& bound) { return is_same_controller(bound.second, knob); });
            if (target.source == source.id)
                knobs[target.key] = knob;
        });
}

} // namespace

void unbind_knob(Scene& scene, const KnobTarget& target) {
    if (Source* source = scene.find(target.source))
        source->knobs.edit([&](auto& knobs) { knobs.erase(target.key); });
}

void set_knob_encoding(Scene& scene, const KnobTarget& target, Encoding encoding) {
    if (Source* source = scene.find(target.source); source != nullptr && source->knobs->contains(target.key))
        source->knobs.edit([&](auto& knobs) { knobs.at(target.key).encoding = encoding; });
}

bool take_midi(Scene& scene, std::span<const unsigned char> message, std::optional<KnobTarget>& learning,
               Seconds playhead) {
    constexpr unsigned control_change = 0xB0;
    if (message.size() != 3 || (message[0] & 0xF0U) != control_change || message[1] > 127 || message[2] > 127)
        return false;
    MidiKnob knob{(message[0] & 0x0FU) + 1, message[1]};
    if (learning) {
        learning->heard.push_back(message[2]);
        const std::optional<Encoding> encoding = encoding_of(learning->heard);
        if (!encoding)
            return false;
        knob.encoding = *encoding;
        bind_knob(scene, *learning, knob);
        learning.reset();
    }
    bool changed = false;
    for (Source& source : scene.sources)
        for (const auto& [key, bound] : *source.knobs)
            if (is_same_controller(bound, knob)) {
                set_by_knob(source, key, message[2], bound.encoding, playhead);
                changed = true;
            }
    return changed;
}

} // namespace acousma
