#include "spatial/render/voice.hpp"

#include "audio/core/samples.hpp"
#include "spatial/render/placement.hpp"
#include "spatial/render/smoothing.hpp"
#include "spatial/render/source_image.hpp"

#include <utility>

namespace acousma {

struct Voice::Part {
    PointSignal signal;
    Emitter emitter;
};

Voice::Voice(const Rig& rig, const VoiceSetup& setup)
    : Voice(rig, setup, image_of(setup, StereoPoints::mid_side)) {}

Voice::Voice(const Rig& rig, const VoiceSetup& setup, const SourceImage& image)
    : rig_(&rig), setup_(setup), glide_(smoothing_share(rig)),
      propagation_(rig.air, image.channels, rig.block, rig.rate, setup.delays),
      image_(std::make_shared<SourceImage>(image)), signal_(image.channels, rig.block),
      lead_(image.channels == 2 ? frames_in(abs(setup.cues.delay), rig.rate) : 0),
      leading_(lead_ > 0 ? rig.block + lead_ : 0), wanted_width_(recorded_width) {
    for (const ImagePoint& point : image.points)
        parts_.push_back({{point, rig.rate, rig.block}, Emitter(*rig.panner)});
    const auto [left, right] = axis_of(setup);
    room_feed_ = RoomFeed(
        {static_cast<float>(left), static_cast<float>(setup.cues.inverted ? -right : right)}, rig.block);
}

Voice::Voice(const Voice& other) = default;
Voice::Voice(Voice&& other) noexcept = default;
Voice& Voice::operator=(const Voice& other) = default;
Voice& Voice::operator=(Voice&& other) noexcept = default;
Voice::~Voice() = default;

void Voice::play(const Buffer& input, const VoiceControl& control, float fade, Bus& bus,
                 RoomSend* room) noexcept {
    glide_towards(control);
    const auto [aim, distance, nearness] = placement_of(now_, rig_->panner->reach());
    const float gain = now_.gain * fade * nearness;
    const float as_recorded = share_as_recorded(aim);
    const float panned_gain = (1 - as_recorded) * image_->gain(width_);
    if (!std::exchange(started_, true)) {
        panned_gain_ = panned_gain;
        gain_ = gain;
        as_recorded_ = as_recorded;
    }

    copy_frames(input, 0, signal_, 0, signal_.frames());
    propagation_.process(signal_, distance, now_.air);
    if (room != nullptr) // before distance takes its share
        room_feed_.add(signal_, now_.gain * fade, aim, *room);
    for (std::size_t c = 0; c < signal_.channels(); ++c) {
        apply_ramp(gain_, gain, signal_[c]);
        if (c < 2 && rig_->stereo_pair)
            add_ramped(signal_[c], as_recorded_, as_recorded, bus.direct((*rig_->stereo_pair)[c]));
    }
    level_ = peak(signal_.samples().first(setup_.channels * signal_.frames()));

    if (lead_ > 0) {
        const auto channel = signal_[setup_.cues.delay.value > 0 ? 0 : 1];
        leading_.push(channel);
        std::ranges::copy(leading_.delayed(lead_, channel.size()), channel.begin());
    }
    for (Part& part : parts_) {
        Aim own = part.signal.point().aim(aim, width_);
        own.direction = now_.tilt.heard(own.direction);
        part.emitter.emit(part.signal.of(signal_, panned_gain_, panned_gain), own, bus);
    }
    gain_ = gain;
    panned_gain_ = panned_gain;
    as_recorded_ = as_recorded;
}

void Voice::glide_towards(const VoiceControl& control) noexcept {
    width_ = started_ ? Degrees{approach(width_.value, wanted_width_.value, glide_, 0.01)} : wanted_width_;
    const VoiceControl old = std::exchange(now_, control);
    if (!started_)
        return;
    now_.gain = static_cast<float>(approach(old.gain, control.gain, glide_, 1e-4));
    now_.spread = approach(old.spread, control.spread, glide_, 1e-3);
    if (control.on_path)
        return;
    const Position& from = old.position;
    const Position& to = control.position;
    const auto turn = [&](Degrees was, Degrees wanted) { // the short way round
        return Degrees{approach((wanted + wrapped(was - wanted)).value, wanted.value, glide_, 0.01)};
    };
    now_.tilt = {turn(old.tilt.pitch, control.tilt.pitch), turn(old.tilt.roll, control.tilt.roll)};
    now_.position = {turn(from.azimuth, to.azimuth),
                     {approach(from.elevation.value, to.elevation.value, glide_, 0.01)},
                     {approach(from.distance.value, to.distance.value, glide_, 1e-4)}};
}

float Voice::share_as_recorded(const Aim& aim) const noexcept {
    if (!rig_->stereo_pair || !image_->plays_as_recorded)
        return 0;
    // A source on a path stays panned as it passes its origin, or its colour would change each time.
    const double cosine = dot(aim.direction.unit(), Direction{setup_.origin}.unit());
    const Degrees tilt_angle{std::hypot(now_.tilt.pitch.value, now_.tilt.roll.value)};
    const double away = (degrees(std::acos(std::clamp(cosine, -1.0, 1.0))) + tilt_angle +
                         abs(width_ - recorded_width) * 0.5) /
                            blend_angle +
                        4 * aim.spread;
    const double wanted = now_.on_path ? 0 : 1 - smooth_step(away);
    return static_cast<float>(started_ ? approach(as_recorded_, wanted, glide_, 1e-3) : wanted);
}

} // namespace acousma
