#pragma once

#include "spatial/geometry/tilt.hpp"
#include "spatial/render/bus.hpp"
#include "spatial/render/diffuse_tail.hpp"
#include "spatial/render/rig.hpp"
#include "spatial/render/room_send.hpp"

namespace acousma {

/// Plays a `VirtualRoom` for all the sources of a bus together, so that its cost hardly grows with them.
///
/// Twelve reflections come from fixed directions, each the stronger the nearer a source is to its side. The
/// tail goes to each loudspeaker or Ambisonic channel by itself, and to headphones from those directions.
/// Build on any thread; the rest is safe in the device callback. A room that is off costs nothing.
class RoomRenderer {
public:
    explicit RoomRenderer(const Rig& rig);

    /// For the blocks to come. The walls stay where they are while the head turns and leans.
    void set(const VirtualRoom& room, Degrees yaw, const Tilt& tilt) noexcept;

    RoomSend& send() noexcept { return send_; }

    /// Adds the room's response to what has been sent, and starts the next block.
    void play(Bus& bus) noexcept;

    /// Before the first block: continues the sound of another room at the same rate, on any rig.
    void take_over(const RoomRenderer& other) noexcept;

private:
    struct Wall {
        Direction direction;
        Seconds time;
        float sign;
        Emitter emitter;
        std::array<float, RoomSend::width> gains{}; // from the send, as the last block ended
    };

    void take_send() noexcept;
    void reflect(float level, Bus& bus) noexcept;
    void diffuse(float level, Bus& bus) noexcept;

    const Rig* rig_;
    VirtualRoom room_;
    Degrees yaw_;
    Tilt tilt_;
    RoomSend send_;
    DiffuseTail tail_;
    std::vector<History> sent_; // for each channel of the send
    std::vector<Wall> walls_;
    Buffer echoes_; // for each wall
    std::vector<float> mirrored_;

    bool started_ = false;
    bool taking_over_ = false;
    float level_ = 0;
    Frames ringing_ = 0; // until what it holds has died away
};

} // namespace acousma
