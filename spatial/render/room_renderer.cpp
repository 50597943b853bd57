#include "spatial/render/room_renderer.hpp"

#include "audio/core/samples.hpp"
#include "spatial/render/ramped_sum.hpp"

#include <utility>

namespace acousma {
namespace {

struct Reflection {
    double azimuth;
    double elevation;
    double lateness; ///< within its twelfth of the time; irregular, to avoid comb filtering
    float sign;      ///< mixed, or they would all add up in the bass
};

/// In order of time: floor and ceiling first, and each with its opposite. They are the corners of an
/// icosahedron, and so lie evenly all round. It is turned so that their distances from the median plane are
/// evenly spaced too, as in a diffuse field; corners in that plane would give both ears the same sound.
constexpr auto reflections = std::to_array<Reflection>({
    {28, -61.9, 0.31, 1},
    {-152, 61.9, 0.83, 1},
    {-111, 6.1, 0.57, -1},
    {69, -6.1, 0.12, 1},
    {125.2, 26.6, 0.71, 1},
    {-54.8, -26.6, 0.24, -1},
    {-49.8, 36.7, 0.92, -1},
    {130.2, -36.7, 0.45, 1},
    {44.6, 53.9, 0.07, -1},
    {-135.4, -53.9, 0.64, -1},
    {-174.4, 0.8, 0.38, 1},
    {5.6, -0.8, 0.77, -1},
});
static_assert(reflections.size() <= DiffuseTail::line_count);

constexpr Seconds reflection_spacing = (reflections_end - reflections_begin) * (1.0 / reflections.size());

/// A wall reflects a source on its own side 9.5 dB more strongly than one opposite.
constexpr double wall_directivity = 0.5;

/// A stereo source's width joins its point this late, so that the two add by power.
constexpr Seconds width_delay{0.0071};

} // namespace

RoomRenderer::RoomRenderer(const Rig& rig)
    : rig_(&rig), send_{Buffer(RoomSend::count, rig.block)},
      tail_(rig.rate, rig.block, std::max(rig.diffuse_gains.size(), reflections.size())),
      sent_(RoomSend::count, History(rig.block + frames_in(reflections_end, rig.rate))),
      echoes_(reflections.size(), rig.block), mirrored_(rig.block) {
    sent_[RoomSend::whole] = History(tail_.input_length());
    for (const Reflection& reflection : reflections)
        walls_.push_back({{{reflection.azimuth}, {reflection.elevation}},
                          reflections_begin +
                              reflection_spacing * (static_cast<double>(walls_.size()) + reflection.lateness),
                          reflection.sign,
                          Emitter(*rig.panner)});
}

void RoomRenderer::set(const VirtualRoom& room, Degrees yaw, const Tilt& tilt) noexcept {
    room_ = room;
    room_.decay = std::clamp(room.decay, shortest_room_decay, longest_room_decay);
    yaw_ = yaw;
    tilt_ = tilt;
    send_.open = room.on;
}

void RoomRenderer::play(Bus& bus) noexcept {
    // When switched off, the room runs on silently until it is 90 dB down. Otherwise old sound would return
    // when it is switched on again.
    ringing_ = room_.on ? frames_in(reflections_end + room_.decay * 1.5, rig_->rate)
                        : std::max<Frames>(ringing_ - static_cast<Frames>(rig_->block), 0);
    if (ringing_ > 0) {
        const float level = room_.on ? amplitude(room_.level) : 0;
        take_send();
        tail_.advance(sent_[RoomSend::whole], room_.decay);
        echoes_.silence();
        diffuse(level, bus);
        reflect(level, bus);
        level_ = level;
    }
    started_ = true;
}

void RoomRenderer::take_over(const RoomRenderer& other) noexcept {
    if (other.ringing_ == 0)
        return;
    tail_.take_over(other.tail_);
    sent_ = other.sent_; // the same sizes, so nothing is allocated
    ringing_ = other.ringing_;
    started_ = taking_over_ = true; // so it fades in, as the filters after it are empty
}

void RoomRenderer::take_send() noexcept {
    for (const std::size_t c :
         {RoomSend::width, RoomSend::whole, RoomSend::ahead, RoomSend::left, RoomSend::up}) {
        const auto signal = send_.signals[c];
        if (c == RoomSend::whole)
            add_scaled(sent_[RoomSend::width].delayed(frames_in(width_delay, rig_->rate), signal.size()), 1,
                       signal);
        if (taking_over_) { // fade from the last block, reversed, so that a seek makes no step
            std::ranges::reverse_copy(sent_[c].last(signal.size()), mirrored_.begin());
            apply_ramp(0, 1, signal);
            add_ramped(mirrored_, 1, 0, signal);
        }
        sent_[c].push(signal);
    }
    send_.signals.silence();
    taking_over_ = false;
}

void RoomRenderer::diffuse(float level, Bus& bus) noexcept {
    const std::vector<float>& gains = rig_->diffuse_gains;
    const std::size_t count = gains.empty() ? walls_.size() : gains.size();
    const float old_level = started_ ? level_ : level;
    for (std::size_t first = 0; first < count; first += DiffuseTail::line_count) {
        const Buffer& tails = tail_.outputs_from(first);
        for (std::size_t c = first; c < std::min(count, first + tails.channels()); ++c) {
            const float gain = gains.empty() ? 1 / std::sqrt(static_cast<float>(count)) : gains[c];
            add_ramped(tails[c - first], old_level * gain, level * gain,
                       gains.empty() ? echoes_[c] : bus.direct(c));
        }
    }
}

void RoomRenderer::reflect(float level, Bus& bus) noexcept {
    const double evenly =
        1 / std::sqrt(1 + square(wall_directivity) / 3); // makes the mean power over directions 1
    for (std::size_t w = 0; w < walls_.size(); ++w) {
        Wall& wall = walls_[w];
        const Direction turned{wall.direction.azimuth - yaw_, wall.direction.elevation};
        const double gain =
            level * wall.sign * evenly * echo_gain(room_.decay, wall.time, reflection_spacing);
        const Vector3 dipole = turned.unit() * (gain * wall_directivity);
        const std::array gains{static_cast<float>(gain), static_cast<float>(dipole.x),
                               static_cast<float>(dipole.y), static_cast<float>(dipole.z)};
        const std::size_t delay = frames_in(wall.time, rig_->rate);
        std::array<RampedSignal, 4> sent{};
        for (std::size_t c = 0; c < gains.size(); ++c)
            sent[c] = {sent_[c].delayed(delay, rig_->block), (started_ ? wall.gains : gains)[c], gains[c]};
        add_ramped_sum(sent, echoes_[w]);
        wall.gains = gains;
        wall.emitter.emit(echoes_[w], {tilt_.heard(turned), 0, furthest_distance}, bus);
    }
}

} // namespace acousma
