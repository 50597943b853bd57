#pragma once

#include "audio/core/buffer.hpp"
#include "spatial/geometry/aim.hpp"

#include <array>

namespace acousma {

/// One block of what all sources give to the room.
struct RoomSend {
    /// The sound, the same times the x, y and z of its direction, and what a stereo source has beside that.
    enum Channel { whole, ahead, left, up, width, count };

    Buffer signals;
    bool open = false;
};

/// One source's way into a `RoomSend`. It ramps every change, and costs nothing while the send is closed.
class RoomFeed {
public:
    RoomFeed() = default;

    /// `axis` weighs a source's two channels to give its point; their squares sum to 1. What lies across it
    /// is sent too, so that the room gets all the energy whatever the phase between them.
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
