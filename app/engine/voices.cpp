#include "app/engine/voices.hpp"

#include "analysis/localisation/image.hpp"
#include "app/scene/channel_operations.hpp"
#include "app/scene/upmix.hpp"

namespace acousma {
namespace {

/// Whether its two channels differ by more than a lossy coding of mono would. It listens at a few places.
bool has_sides(const Clip& sound) {
    constexpr Frames places = 16;
    constexpr double faintest_side = 1e-4;
    Covariance image;
    for (Frames place = 0; place < places; ++place)
        image += image_of(sound.read(sound.frames() * place / places, 1024));
    return image.trace() - 2 * image.cross.real() > 2 * faintest_side * image.trace();
}

bool is_pair(const Source& source) {
    const auto is_wide = [](const Region& region) {
        return region.asset.clip()->channels() == 2 && has_sides(*region.asset.clip());
    };
    const std::span regions(*source.regions);
    return std::ranges::any_of(regions.first(std::min<std::size_t>(regions.size(), 8)), is_wide);
}

bool is_upmixed(const Scene& scene, const Source& source) {
    const bool belongs = source.is_entity() || std::ranges::none_of(scene.sources, &Source::is_entity);
    return scene.upmix && belongs && surrounds_in_upmix(source);
}

/// Scales its distance so that the level begins to fall at `reference`. A source near the listener still
/// spreads.
void keep_level_within(Metres reference, VoiceControl& control) noexcept {
    Metres& distance = control.position.distance;
    control.spread = 1 - (1 - control.spread) * std::min(1.0, distance / inner_radius);
    distance = reference_distance * std::max(1.0, distance / reference);
}

bool same_routing(const Source& a, const Source& b) {
    return a.format == b.format && a.input == b.input && a.output == b.output &&
           std::ranges::equal(*a.sends, *b.sends, {}, &GroupSend::group, &GroupSend::group);
}

} // namespace

VoiceSetup voice_setup(const Scene& scene, const Source& source) {
    return {.channels = source.channels(),
            .origin = wrapped(source.home().azimuth),
            .recording = source.origin.recording,
            .ambience = source.mix.role == Role::ambience,
            .delays = scene.doppler,
            .cues = source.origin.cues};
}

std::vector<SourceImage> images_of(const Scene& scene, const Playback& playback) {
    const bool on_headphones = !playback.layout && playback.on_headphones(); // a preview is of loudspeakers
    std::vector<SourceImage> images;
    for (const Source& source : scene.sources) {
        if (source.format || !speakers_fed_by(source, playback.layout).empty()) {
            images.push_back({{}, source.channels()});
            continue;
        }
        const bool upmixed = is_upmixed(scene, source);
        const bool may_be_split = on_headphones || upmixed || source.origin.cues != ChannelCues();
        const bool pair = !source.is_entity() &&
                          (source.origin.recording == Recording::binaural || !may_be_split) &&
                          is_pair(source);
        images.push_back(
            image_of(voice_setup(scene, source), pair ? StereoPoints::pair : StereoPoints::split, upmixed));
    }
    return images;
}

OutputChain output_chain_of(const Scene& scene, const Rig& rig) {
    OutputChain chain(rig);
    if (scene.upmix)
        chain.feed_lfe();
    return chain;
}

SourceControl source_control(const Scene& scene, const Source& source, const Rig& rig,
                             HeardTime time) noexcept {
    const TimeMap times = scene.time_map();
    const Seconds now = times.scene_time(time);
    Position position = source.position_at(now);
    // What arrives now left the source a flight time ago, from where it was then.
    for (int round = 0; round < 4 && scene.doppler; ++round)
        position =
            source.position_at(times.scene_time(time - HeardTime{flight_time(position.distance).value}));
    if (scene.seat.distance > Metres{0} && !source.format)
        position = Position::of(position.point() - scene.seat.point());
    position.azimuth = position.azimuth - scene.yaw;
    const Decibels gain =
        std::min(scene.gain + source.mix.gain + source.automation.gain_at(now), highest_gain * 2);
    SourceControl control{{.position = position,
                           .gain = scene.audible(source) ? amplitude(gain) : 0,
                           .spread = source.spread_at(now),
                           .on_path = source.automation.on_path(),
                           .air = scene.air,
                           .tilt = scene.tilt},
                          source.width_at(now)};
    if (source.mix.reference > Metres{0} && !rig.panner->reach())
        keep_level_within(source.mix.reference, control.voice);
    for (std::size_t g = 0; g < std::min(source.sends->size(), most_sends); ++g)
        if (const Decibels fader = (*source.sends)[g].gain_at(now); fader > GroupSend::off)
            control.sends[g] = amplitude(fader);
    if (source.output)
        control.sends[0] = 1;
    return control;
}

bool same_voices(const Scene& a, const Scene& b) {
    const auto same_sound = [&](const Source& x, const Source& y) {
        return x.id == y.id && x.regions == y.regions && x.live_slot == y.live_slot &&
               a.transform_of(x) == b.transform_of(y) && voice_setup(a, x) == voice_setup(b, y) &&
               is_upmixed(a, x) == is_upmixed(b, y) && same_routing(x, y);
    };
    return a.time_map() == b.time_map() && a.upmix == b.upmix && a.count_in_bars == b.count_in_bars &&
           std::ranges::equal(a.sources, b.sources, same_sound);
}

} // namespace acousma
