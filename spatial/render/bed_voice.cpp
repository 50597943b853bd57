#include "spatial/render/bed_voice.hpp"

#include "audio/core/samples.hpp"
#include "spatial/geometry/turning.hpp"
#include "spatial/render/placement.hpp"

namespace acousma {
namespace {

/// The indices of the loudspeakers of `hall` that stand for one of the layout `made_for`. A hall with the
/// same channels and roles is that layout, even where calibration has found other angles.
std::vector<std::size_t> stand_ins(const Speaker& wanted, const Layout& made_for, const Layout& hall) {
    const auto where = [&](const auto& suits) {
        std::vector<std::size_t> found;
        for (std::size_t s = 0; s < hall.speakers.size(); ++s)
            if (hall.speakers[s].subwoofer == wanted.subwoofer && suits(hall.speakers[s]))
                found.push_back(s);
        return found;
    };
    const auto is_there = [&](const Speaker& speaker) {
        return wanted.subwoofer ||
               angle_between(speaker.position.direction(), wanted.position.direction()) < Degrees{1};
    };
    const bool same_size = hall.speakers.size() == made_for.speakers.size();
    std::vector<std::size_t> found = where([&](const Speaker& speaker) {
        const bool same_role = wanted.role != SpeakerRole::unnamed && speaker.role == wanted.role;
        return same_size && speaker.channel == wanted.channel && (same_role || is_there(speaker));
    });
    if (found.empty())
        found = where([&](const Speaker& s) { return is_there(s) && (s.subwoofer || !s.direct_out); });
    while (!wanted.subwoofer && found.size() > 1)
        found.pop_back();
    return found;
}

/// From 1, ahead at 1 m, to 0 a little way off.
float share_in_place(const VoiceControl& control) {
    const Degrees turn =
        angle_between(control.position.direction(), {}) + abs(control.tilt.pitch) + abs(control.tilt.roll);
    return static_cast<float>(1 -
                              smooth_step(turn / blend_angle + 4 * control.spread +
                                          10 * abs(control.position.distance - reference_distance).value));
}

} // namespace

BedVoice::BedVoice(const Rig& rig, const Layout& made_for, bool delays)
    : rig_(&rig), mono_(1, rig.block), gain_(rig), in_place_(rig) {
    for (const Speaker& speaker : made_for.speakers)
        channels_.push_back({speaker.channel - 1, speaker.position.direction(),
                             rig.playback.layout ? stand_ins(speaker, made_for, *rig.playback.layout)
                                                 : std::vector<std::size_t>(),
                             speaker.subwoofer ? std::nullopt : std::optional(Voice(rig, {.delays = delays})),
                             RoomFeed({}, rig.block)});
}

void BedVoice::play(const Buffer& input, const VoiceControl& control, float fade, Bus& bus, RoomSend& room,
                    SpeakerFeeds& feeds) noexcept {
    const auto [start, end] =
        gain_.next(control.gain * placement_of(control, rig_->panner->reach()).gain, fade);
    const SmoothedGain::Ramp in_place = in_place_.next(share_in_place(control));
    level_ = end * peak(input.samples());
    for (Channel& channel : channels_) {
        const auto sound = input[channel.index];
        if (!channel.panned) {
            const auto count = static_cast<float>(channel.speakers.size()); // their long waves add in phase
            for (const std::size_t subwoofer : channel.speakers)
                add_ramped(sound, start / count, end / count, feeds[subwoofer]);
            continue;
        }
        for (const std::size_t speaker : channel.speakers)
            add_ramped(sound, start * in_place.start, end * in_place.end, feeds[speaker]);
        const Direction direction = turned_to(control.position.direction(), channel.direction);
        VoiceControl own = control;
        own.position = {direction.azimuth, direction.elevation, control.position.distance};
        std::ranges::copy(sound, mono_[0].begin());
        channel.panned->play(mono_, own, channel.speakers.empty() ? fade : fade * (1 - in_place.end), bus);
        channel.room_feed.add(mono_, control.gain * fade, {direction, control.spread}, room);
    }
}

} // namespace acousma
