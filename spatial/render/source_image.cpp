#include "spatial/render/source_image.hpp"

#include "audio/core/samples.hpp"
#include "spatial/head/head_model.hpp"
#include "spatial/render/image_splitter.hpp"

namespace acousma {
namespace {

using Points = std::vector<ImagePoint>;
using PointKind = ImagePoint::Kind;

constexpr double root_half = std::numbers::sqrt2 / 2;

/// Copies of one signal are delayed by this much, so that they do not fuse into a point between them.
constexpr std::array<Seconds, 2> surround_delays{{{0.011}, {0.017}}};

/// What an upmix sends to the surrounds of a source's sides, and of its middle, which has more of the singer.
/// On the songs of docs/figures.md, more lets the singer through, and less leaves a mono song's surrounds
/// faint.
constexpr double side_to_surround = 0.6;
constexpr double middle_to_surround = 0.5;

/// Taps for a mix of the recorded channels.
std::vector<ImagePoint::Tap> mix_of(const VoiceSetup& setup, double left, double right) {
    if (setup.channels == 1)
        return {{0, (left + right) * root_half}};
    return {{0, left}, {1, setup.cues.inverted ? -right : right}};
}

Points ambience_points(const VoiceSetup& setup, bool upmix) {
    const auto point = [&](const char* name, double gain, Direction offset, double spread, bool late) {
        const bool on_left = offset.azimuth > Degrees{0};
        return ImagePoint{
            name,   mix_of(setup, on_left ? gain : 0, on_left ? 0 : gain), PointKind::surround, offset,
            spread, late ? surround_delays[on_left ? 0 : 1] : Seconds()};
    };
    if (upmix)
        return {point("back left", 0.8, {{120}}, 0.15, false),
                point("back right", 0.8, {{-120}}, 0.15, false),
                point("top left", 0.6, {{100}, {55}}, 0.15, true),
                point("top right", 0.6, {{-100}, {55}}, 0.15, true)};
    return {point("left", root_half, {{50}}, 0.3, false), point("right", root_half, {{-50}}, 0.3, false),
            point("back left", root_half, {{130}}, 0.3, true),
            point("back right", root_half, {{-130}}, 0.3, true)};
}

/// One ear has no interaural cues. This takes the nearer, less its lift in the treble (7.12, 7.13).
ImagePoint nearer_ear(const VoiceSetup& setup) {
    const double sine = std::sin(radians(setup.origin));
    return {.name = "middle",
            .taps = mix_of(setup, sine >= 0 ? std::numbers::sqrt2 : 0, sine >= 0 ? 0 : std::numbers::sqrt2),
            .treble = {-std::abs(head_cues(2000).level_db(sine)) / 2}};
}

/// A panned source's edges are where the studio's loudspeakers were, as seen from its origin.
Points split_points(const VoiceSetup& setup, bool upmix) {
    using enum ImageSplitter::Channel;
    const Degrees origin = setup.recording == Recording::panned
                               ? std::clamp(setup.origin, -stereo_half_width, stereo_half_width)
                               : Degrees();
    const double side_in_front = upmix ? std::sqrt(1 - square(side_to_surround)) : 1;
    const double middle_in_front = upmix ? std::sqrt(1 - square(middle_to_surround)) : 1;
    Points points{{"left", {{left, side_in_front}}, PointKind::edge, {stereo_half_width - origin}},
                  {"middle", {{middle, middle_in_front}}},
                  {"right", {{right, side_in_front}}, PointKind::edge, {-stereo_half_width - origin}}};
    const auto axis = axis_of(setup);
    for (std::size_t side = 0; side < 2 && upmix; ++side)
        points.push_back(
            {side == 0 ? "back left" : "back right",
             {{side == 0 ? left : right, side_to_surround}, {middle, middle_to_surround * axis[side]}},
             PointKind::surround,
             {{side == 0 ? 115.0 : -115.0}},
             0.15,
             surround_delays[side]});
    return points;
}

} // namespace

Aim ImagePoint::aim(const Aim& source, Degrees width) const noexcept {
    const auto spread_by = [&](double more) {
        return std::max(source.spread + (1 - source.spread) * std::max(more, 0.0), least_spread);
    };
    const auto [azimuth, elevation] = source.direction;
    if (kind == Kind::middle)
        return {source.direction, spread_by((width - recorded_width) / (full_width - recorded_width)),
                source.distance};
    if (kind == Kind::surround) {
        const double open = std::min(width / recorded_width, 1.0);
        return {{azimuth + offset.azimuth * open, std::min(elevation + offset.elevation * open, Degrees{90})},
                spread_by(0),
                source.distance};
    }
    // Along a great circle, so that a source overhead keeps its width.
    const double turn =
        radians(std::clamp(offset.azimuth * (width / recorded_width), Degrees{-90}, Degrees{90}));
    const Vector3 leftwards = Direction{azimuth + Degrees{90}}.unit();
    return {Direction::of(source.direction.unit() * std::cos(turn) + leftwards * std::sin(turn)),
            spread_by(width / full_width - 0.5), source.distance};
}

float SourceImage::gain(Degrees width) const noexcept {
    return edges_are_coherent ? static_cast<float>(1 / std::sqrt(2 - std::min(width / recorded_width, 1.0)))
                              : 1;
}

bool SourceImage::is_split() const noexcept {
    return channels == ImageSplitter::count && !points.empty();
}

std::array<double, 2> axis_of(const VoiceSetup& setup) {
    if (setup.ambience || setup.recording == Recording::binaural)
        return {root_half, root_half};
    return setup.recording == Recording::panned ? pan_gains(setup.origin) : setup.cues.gains();
}

SourceImage image_of(const VoiceSetup& setup, StereoPoints stereo, bool upmix) {
    SourceImage image{{}, setup.channels, setup.channels == 2 && !upmix};
    if (setup.ambience) {
        image.points = ambience_points(setup, upmix);
    } else if (setup.channels == 1) {
        image.points = {{"middle", {{0, 1}}}};
    } else if (stereo == StereoPoints::pair) {
        image.points = {{"left", mix_of(setup, 1, 0), PointKind::edge, {stereo_half_width}},
                        {"right", mix_of(setup, 0, 1), PointKind::edge, {-stereo_half_width}}};
        image.edges_are_coherent = true;
    } else if (setup.recording == Recording::binaural) {
        image.points = {nearer_ear(setup)};
    } else if (stereo == StereoPoints::split) {
        image.points = split_points(setup, upmix);
        image.channels = ImageSplitter::count;
    } else {
        const auto [left, right] = axis_of(setup);
        image.points = {{"middle", mix_of(setup, left, right)},
                        {"left",
                         mix_of(setup, right * root_half, -left * root_half),
                         PointKind::edge,
                         {stereo_half_width}},
                        {"right",
                         mix_of(setup, -right * root_half, left * root_half),
                         PointKind::edge,
                         {-stereo_half_width}}};
    }
    return image;
}

PointSignal::PointSignal(ImagePoint point, int rate, std::size_t block)
    : point_(std::move(point)), shelf_(Biquad::high_shelf(600, point_.treble, rate)),
      delay_(frames_in(point_.delay, rate)), past_(delay_ > 0 ? block + delay_ : 0), mono_(block) {
    std::erase_if(point_.taps, [](const ImagePoint::Tap& tap) { return tap.gain == 0; });
}

std::span<const float> PointSignal::of(const Buffer& input, float start_gain, float end_gain) noexcept {
    const bool is_plain = point_.taps.size() == 1 && point_.taps.front().gain == 1 && delay_ == 0;
    if (is_plain && start_gain == 1 && end_gain == 1)
        return input[point_.taps.front().channel];
    std::ranges::fill(mono_, 0.0F);
    for (const auto& [channel, gain] : point_.taps)
        add_ramped(input[channel], static_cast<float>(gain) * start_gain, static_cast<float>(gain) * end_gain,
                   mono_);
    if (point_.treble != Decibels())
        shelf_.process(mono_);
    if (delay_ == 0)
        return mono_;
    past_.push(mono_);
    return past_.delayed(delay_, mono_.size());
}

} // namespace acousma
