#include "spatial/render/field_voice.hpp"

#include "audio/core/samples.hpp"
#include "spatial/geometry/turning.hpp"
#include "spatial/panning/field_decoders.hpp"
#include "spatial/render/placement.hpp"

namespace acousma {

FieldVoice::FieldVoice(const Rig& rig, std::vector<FieldChannel> channels)
    : rig_(&rig), channels_(std::move(channels)),
      order_(order_of_channel(std::ranges::max(channels_, {}, &FieldChannel::harmonic).harmonic)),
      grid_(gauss_quadrature(order_)),
      wanted_rotation_(ambisonic_channels(order_), ambisonic_channels(order_)), rotation_(wanted_rotation_),
      gain_(rig), turned_(ambisonic_channels(order_), rig.block), room_feed_({}, rig.block),
      pressure_(1, rig.block) {
    for (const QuadraturePoint& point : grid_) {
        Harmonics& weighted = on_grid_.emplace_back(harmonics_of({point.direction}, order_));
        for (std::size_t h = 0; h < weighted.size(); ++h)
            weighted[h] *=
                static_cast<float>(point.weight * static_cast<double>(2 * order_of_channel(h) + 1));
    }
    if (rig.playback.layout) {
        speaker_gains_ = speaker_decoder(rig.playback.layout->mains(), order_);
    } else if (rig.playback.on_headphones()) {
        Bus bus(*rig.panner);
        filters_ = headphone_decoder(*rig.panner, order_);
        for (auto& ears : filters_)
            for (OutputFilter& filter : ears)
                bus.realise(filter.response);
        pasts_.assign(filters_.size(), History(rig.panner->shape().grid.fft_size));
    }
}

/// The field is taken apart into plane waves on the grid, and each is encoded again where it has turned to.
void FieldVoice::aim_at(const Aim& front, const Tilt& tilt) noexcept {
    wanted_rotation_.silence();
    for (std::size_t p = 0; p < grid_.size(); ++p) {
        const Harmonics there =
            harmonics_of({tilt.heard(turned_to(front.direction, grid_[p].direction)), front.spread}, order_);
        for (std::size_t n = 0; n <= order_; ++n)
            for (std::size_t to = n * n; to < ambisonic_channels(n); ++to)
                for (std::size_t from = n * n; from < ambisonic_channels(n); ++from)
                    wanted_rotation_[to][from] += there[to] * on_grid_[p][from];
    }
    for (float& entry : wanted_rotation_.samples()) // so that a field that is not turned stays exact
        entry = std::abs(entry - std::round(entry)) < 2e-6F ? std::round(entry) : entry;
}

void FieldVoice::turn(const Buffer& input, SmoothedGain::Ramp gain, double share) noexcept {
    turned_.silence();
    for (std::size_t c = 0; c < channels_.size(); ++c) {
        const auto [from, scale] = channels_[c];
        const std::size_t n = order_of_channel(from);
        for (std::size_t to = n * n; to < ambisonic_channels(n); ++to) {
            const float before = rotation_[to][from];
            rotation_[to][from] =
                static_cast<float>(approach(before, wanted_rotation_[to][from], share, 1e-4));
            add_ramped(input[c], scale * gain.start * before, scale * gain.end * rotation_[to][from],
                       turned_[to]);
        }
    }
}

void FieldVoice::decode(Bus& bus) noexcept {
    for (std::size_t h = 0; h < speaker_gains_.channels(); ++h)
        for (std::size_t s = 0; s < speaker_gains_.frames(); ++s)
            add_scaled(turned_[h], speaker_gains_[h][s], bus.direct(s));
    for (std::size_t h = 0; h < filters_.size(); ++h) {
        pasts_[h].push(turned_[h]);
        bus.take_source(pasts_[h].last(bus.panner().shape().grid.fft_size));
        for (const OutputFilter& filter : filters_[h])
            bus.add_filtered(filter, 1, 1);
    }
    if (rig_->playback.ambisonic_order > 0)
        for (std::size_t h = 0; h < std::min(turned_.channels(), bus.panner().outputs()); ++h)
            add_scaled(turned_[h], 1, bus.direct(h));
}

void FieldVoice::play(const Buffer& input, const VoiceControl& control, float fade, Bus& bus,
                      RoomSend& room) noexcept {
    const Placement placement = placement_of(control, rig_->panner->reach());
    const std::pair wanted{Aim{placement.aim.direction, placement.aim.spread}, control.tilt};
    const auto before = std::exchange(aimed_, wanted);
    if (before != wanted)
        aim_at(wanted.first, wanted.second);
    if (!before)
        std::ranges::copy(wanted_rotation_.samples(), rotation_.samples().begin());
    turn(input, gain_.next(control.gain * placement.gain, fade),
         control.on_path ? 1 : smoothing_share(*rig_));
    level_ = peak(turned_[0]);
    decode(bus);
    std::ranges::copy(input[0], pressure_[0].begin());
    room_feed_.add(pressure_, channels_.front().gain * control.gain * fade, {.spread = 1}, room);
}

} // namespace acousma
