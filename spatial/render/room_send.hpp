#pragma once

#include "audio/core/buffer.hpp"
#include "spatial/geometry/aim.hpp"

#include <array>

namespace acousma {

/// One block of what all sources give to the room.
struct RoomSend {
    /// The first four are first-order Ambisonics: the sound, and the sound times the x, y and z of its
    /// direction. `width` is the side signal of stereo sources.
    enum Channel { whole, ahead, left, up, width, count };

    Buffer signals;
    bool open = false;
};

/// One source's way into a `RoomSend`. It ramps every change, and costs nothing while the send is closed.
class RoomFeed {
public:
    RoomFeed() = default;

    /// `axis` holds the gains that mix a source's two channels to mono; their squares sum to 1. The
    /// orthogonal mix is sent too, so that the room gets all the energy, whatever the phase between the
    /// channels.
    RoomFeed(std::array<float, 2> axis, std::size_t block) : axis_(axis), point_(block) {}

    /// Safe in the device callback.
    void add(const Buffer& signal, float gain, const Aim& aim, RoomSend& send) noexcept;

private:
    std::array<float, 2> axis_{};
    std::vector<float> point_;
    std::array<float, RoomSend::width> gains_{};
    bool started_ = false;
};

} // namespace acousma
