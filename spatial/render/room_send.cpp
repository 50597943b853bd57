#include "spatial/render/room_send.hpp"

#include "audio/core/samples.hpp"

#include <utility>

namespace acousma {

void RoomFeed::add(const Buffer& signal, float gain, const Aim& aim, RoomSend& send) noexcept {
    const bool first = !std::exchange(started_, true);
    gain = send.open ? gain : 0;
    if (gain == 0 && gains_[RoomSend::whole] == 0)
        return;
    const Vector3 dipole = aim.direction.unit() * (gain * (1 - aim.spread));
    const std::array gains{gain, static_cast<float>(dipole.x), static_cast<float>(dipole.y),
                           static_cast<float>(dipole.z)};
    const auto old = first ? gains : gains_;
    gains_ = gains;

    std::span<const float> point = signal[0];
    if (signal.channels() > 1) {
        std::ranges::fill(point_, 0.0F);
        for (std::size_t c = 0; c < 2; ++c) {
            const float across = c == 0 ? axis_[1] : -axis_[0];
            add_scaled(signal[c], axis_[c], point_);
            add_ramped(signal[c], across * old[RoomSend::whole], across * gain,
                       send.signals[RoomSend::width]);
        }
        point = point_;
    }
    for (std::size_t c = 0; c < gains.size(); ++c)
        add_ramped(point, old[c], gains[c], send.signals[c]);
}

} // namespace acousma
