#include "spatial/render/voice.hpp"

#include "audio/core/samples.hpp"
#include "spatial/head/head_model.hpp"

#include <utility>

namespace acousma {
namespace {

/// A mouse reports some 60 times a second; this smooths its steps and still feels immediate.
constexpr Seconds glide_time{0.008};

/// How far a source goes before nothing of its recorded image is left.
constexpr Degrees blend_angle{10};

constexpr double half_power = std::numbers::sqrt2 / 2;

/// Moves `share` of the way, and snaps to the target once `near`, since a still source costs less.
double approach(double from, double to, double share, double near) {
    return std::abs(to - from) < near ? to : from + (to - from) * share;
}

struct Placement {
    Aim aim;
    Metres distance; ///< for the air and the time of flight
    float gain;
};

/// `reach` is `Panner::reach`. Within it a source is among the audience, and sounds as it does at 1 m.
Placement placement_of(const VoiceControl& control, std::optional<Metres> reach) {
    const Metres distance = control.position.distance;
    if (reach) {
        const Metres outer = std::max(distance, *reach);
        return {{control.position.direction(), control.spread, distance},
                reference_distance + outer - *reach,
                static_cast<float>(*reach / outer)};
    }
    const double focus = (1 - control.spread) * std::min(1.0, distance / inner_radius);
    return {{control.position.direction(), 1 - focus}, distance, distance_gain(distance)};
}

} // namespace

Voice::Voice(const Rig& rig, const VoiceSetup& setup)
    : rig_(&rig), setup_(setup),
      glide_(1 - std::exp(-(duration_of(static_cast<Frames>(rig.block), rig.rate) / glide_time))),
      propagation_(rig.air, setup.channels, rig.block, rig.rate, setup.delays),
      signal_(setup.channels, rig.block), mono_(rig.block),
      lead_(setup.channels == 2 ? frames_in(abs(setup.cues.delay), rig.rate) : 0),
      leading_(lead_ > 0 ? rig.block + lead_ : 0) {
    if (setup.ambience) {
        // Each side plays from the front and, a little later, from behind. The delay keeps the two from
        // fusing into one point.
        constexpr double spread = 0.3;
        const double gain = setup.channels == 2 ? half_power : 0.5;
        add_part(gain, 0, {50}, spread);
        add_part(0, gain, {-50}, spread);
        add_part(gain, 0, {130}, spread, {0.011});
        add_part(0, gain, {-130}, spread, {0.017});
    } else if (setup.channels == 1) {
        add_part(1, 0, {0});
    } else if (setup.recording != Recording::binaural) {
        const auto [left, right] =
            setup.recording == Recording::panned ? pan_gains(setup.origin) : setup.cues.gains();
        add_part(left, right, {0});
        add_part(right * half_power, -left * half_power, stereo_half_width);
        add_part(-right * half_power, left * half_power, -stereo_half_width);
    } else {
        // One ear has no interaural cues. Take the nearer, less its lift in the treble (7.12, 7.13).
        const double sine = std::sin(radians(setup.origin));
        add_part(sine >= 0 ? std::numbers::sqrt2 : 0, sine >= 0 ? 0 : std::numbers::sqrt2, {0});
        const Decibels lift{std::abs(head_cues(2000).level_db(sine)) / 2};
        parts_.back().tone = Biquad::high_shelf(600, -lift, rig.rate);
    }
    const bool has_axis = !setup.ambience && setup.recording != Recording::binaural;
    constexpr auto middle = static_cast<float>(half_power);
    room_feed_ = RoomFeed(has_axis ? parts_.front().mix : std::array{middle, middle}, rig.block);
}

void Voice::add_part(double left, double right, Degrees offset, double least_spread, Seconds delay) {
    const std::size_t frames = frames_in(delay, rig_->rate);
    parts_.push_back({{static_cast<float>(left),
                       static_cast<float>(setup_.cues.inverted && setup_.channels == 2 ? -right : right)},
                      offset,
                      least_spread,
                      frames,
                      Biquad(),
                      History(frames > 0 ? rig_->block + frames : 0),
                      Emitter(*rig_->panner)});
}

void Voice::play(const Buffer& input, const VoiceControl& control, float fade, Bus& bus,
                 RoomSend* room) noexcept {
    glide_towards(control);
    const auto [aim, distance, nearness] = placement_of(now_, rig_->panner->reach());
    const float gain = now_.gain * fade * nearness;
    const float as_recorded = share_as_recorded(aim);
    if (!std::exchange(started_, true)) {
        gain_ = gain;
        as_recorded_ = as_recorded;
    }

    copy_frames(input, 0, signal_, 0, signal_.frames());
    propagation_.process(signal_, distance, now_.air);
    if (room != nullptr) // before distance takes its share
        room_feed_.add(signal_, now_.gain * fade, aim, *room);
    for (std::size_t c = 0; c < signal_.channels(); ++c) {
        apply_ramp(gain_, gain, signal_[c]);
        if (rig_->stereo_pair)
            add_ramped(signal_[c], as_recorded_, as_recorded, bus.direct((*rig_->stereo_pair)[c]));
    }
    level_ = peak(signal_.samples());

    if (lead_ > 0) {
        const auto channel = signal_[setup_.cues.delay.value > 0 ? 0 : 1];
        leading_.push(channel);
        std::ranges::copy(leading_.delayed(lead_, channel.size()), channel.begin());
    }
    for (Part& part : parts_)
        part.emitter.emit(sound_of(part, as_recorded),
                          {now_.tilt.heard({aim.direction.azimuth + part.offset, aim.direction.elevation}),
                           std::max(aim.spread, part.least_spread), aim.distance},
                          bus);
    gain_ = gain;
    as_recorded_ = as_recorded;
}

/// Valid until the next call.
std::span<const float> Voice::sound_of(Part& part, float as_recorded) noexcept {
    if (setup_.channels == 1 && !setup_.ambience)
        return signal_[0];
    std::ranges::fill(mono_, 0.0F);
    for (std::size_t c = 0; c < 2; ++c)
        add_ramped(signal_[c % signal_.channels()], part.mix[c] * (1 - as_recorded_),
                   part.mix[c] * (1 - as_recorded), mono_);
    if (setup_.recording == Recording::binaural)
        part.tone.process(mono_);
    if (part.delay == 0)
        return mono_;
    part.past.push(mono_);
    return part.past.delayed(part.delay, mono_.size());
}

void Voice::glide_towards(const VoiceControl& control) noexcept {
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
    if (!rig_->stereo_pair || setup_.channels != 2)
        return 0;
    // A source on a path stays panned as it passes its origin, or its colour would change each time.
    const double cosine = dot(aim.direction.unit(), Direction{setup_.origin}.unit());
    const Degrees tilt_angle{std::hypot(now_.tilt.pitch.value, now_.tilt.roll.value)};
    const double away =
        (degrees(std::acos(std::clamp(cosine, -1.0, 1.0))) + tilt_angle) / blend_angle + 4 * aim.spread;
    const double wanted = now_.on_path ? 0 : 1 - smooth_step(away);
    return static_cast<float>(started_ ? approach(as_recorded_, wanted, glide_, 1e-3) : wanted);
}

} // namespace acousma
