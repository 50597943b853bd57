#pragma once

#include "audio/filters/biquad.hpp"
#include "spatial/geometry/stereo.hpp"
#include "spatial/geometry/tilt.hpp"
#include "spatial/render/bus.hpp"
#include "spatial/render/propagation.hpp"
#include "spatial/render/rig.hpp"
#include "spatial/render/room_send.hpp"

namespace acousma {

/// What never changes about a source while it plays.
struct VoiceSetup {
    std::size_t channels = 1;
    Degrees origin{}; ///< where its own two channels place it
    Recording recording = Recording::panned;
    bool ambience = false;
    bool delays = false; ///< by its time of flight
    ChannelCues cues{};  ///< of its two channels; their level counts only for a spaced pair

    friend bool operator==(const VoiceSetup&, const VoiceSetup&) = default;
};

/// Where a source should be by the end of a block, relative to the way the listener faces.
struct VoiceControl {
    Position position{};
    float gain = 1;
    double spread = 0;
    bool on_path = false; ///< the position is already smooth, and is followed exactly
    bool air = true;
    Tilt tilt{}; ///< of the listener's head; `position` is relative to an upright head
};

struct SourceImage;

/// One source on its way to a `Bus`.
///
/// A stereo source at its origin plays on two outputs as recorded. As it moves away or changes its width, it
/// cross-fades to the points of its image, each of which is panned. The channels are first aligned in time,
/// to avoid comb filtering. Build on any thread; `play` and `set_width` are safe in the device callback.
class Voice {
public:
    /// The component at the origin becomes a point, and unless the source is binaural, the rest is placed on
    /// either side. That suits a source of one direction; play a wide sound as two mono voices.
    Voice(const Rig& rig, const VoiceSetup& setup);

    /// The input of `play` then has the image's channels.
    Voice(const Rig& rig, const VoiceSetup& setup, const SourceImage& image);

    Voice(const Voice& other);
    Voice(Voice&& other) noexcept;
    Voice& operator=(const Voice& other);
    Voice& operator=(Voice&& other) noexcept;
    ~Voice();

    /// The angle between its left and right, from 0 to 360 degrees. It is 60 as recorded.
    void set_width(Degrees width) noexcept { wanted_width_ = width; }

    /// `input` has the setup's channels. `fade` scales it, and runs from the last block's value.
    void play(const Buffer& input, const VoiceControl& control, float fade, Bus& bus,
              RoomSend* room = nullptr) noexcept;

    /// The peak of the last block, after gain and distance.
    float level() const noexcept { return level_; }

private:
    struct Part;

    void glide_towards(const VoiceControl& control) noexcept;
    float share_as_recorded(const Aim& aim) const noexcept;

    const Rig* rig_;
    VoiceSetup setup_;
    double glide_; // the share of the way to a new setting that one block covers
    Propagation propagation_;
    std::shared_ptr<const SourceImage> image_;
    std::vector<Part> parts_;
    Buffer signal_;
    std::size_t lead_; // of one channel over the other, in frames
    History leading_;
    RoomFeed room_feed_;

    bool started_ = false;
    VoiceControl now_;
    Degrees wanted_width_;
    Degrees width_;
    float gain_ = 0;
    float panned_gain_ = 0;
    float as_recorded_ = 0;
    float level_ = 0;
};

} // namespace acousma
