#pragma once

// How the channels of a source stand round its position.

#include "spatial/geometry/width.hpp"
#include "spatial/render/voice.hpp"

namespace acousma {

/// One mono signal of an image, and its place.
struct ImagePoint {
    struct Tap {
        std::size_t channel;
        double gain;
    };

    /// How it follows the width of its source.
    enum class Kind {
        middle,  ///< it spreads once the source is wider than it was recorded
        edge,    ///< it moves outwards as far as the side, and then spreads
        surround ///< it only closes in, when the source is narrower than it was recorded
    };

    const char* name;
    std::vector<Tap> taps;
    Kind kind = Kind::middle;
    Direction offset{}; ///< from the source, at the recorded width
    double least_spread = 0;
    Seconds delay{};
    Decibels treble{}; ///< a shelf from 600 Hz up

    /// `source` is where the source as a whole is.
    Aim aim(const Aim& source, Degrees width) const noexcept;
};

struct SourceImage {
    std::vector<ImagePoint> points;  ///< none for a source that no `Voice` plays
    std::size_t channels = 1;        ///< of its input
    bool plays_as_recorded = false;  ///< on two outputs, while it is at its origin
    bool edges_are_coherent = false; ///< they share the middle, which swells as they come together

    /// What makes up for that.
    float gain(Degrees width) const noexcept;

    /// Whether its input comes from an `ImageSplitter`.
    bool is_split() const noexcept;
};

/// How a stereo source that is neither ambience nor binaural becomes points.
enum class StereoPoints {
    pair,    ///< its two channels
    split,   ///< the left, middle and right of an `ImageSplitter`
    mid_side ///< its mid, with its side in opposite polarities round it; for a `Voice` that is given no image
};

/// In an `upmix`, ambience lies behind and above, and a split source reaches the surrounds too.
SourceImage image_of(const VoiceSetup& setup, StereoPoints stereo, bool upmix = false);

/// The gains with which a sound at the source's origin reaches its two channels.
std::array<double, 2> axis_of(const VoiceSetup& setup);

/// Mixes the signal of one point. Build on any thread; `of` is safe in the device callback.
class PointSignal {
public:
    PointSignal(ImagePoint point, int rate, std::size_t block);

    const ImagePoint& point() const noexcept { return point_; }

    /// The gain ramps over the block. The result is valid until the next call, or until `input` changes.
    std::span<const float> of(const Buffer& input, float start_gain, float end_gain) noexcept;

private:
    ImagePoint point_;
    Biquad shelf_;
    std::size_t delay_;
    History past_;
    std::vector<float> mono_;
};

} // namespace acousma
