#include "app/engine/voices.hpp"

namespace acousma {

std::vector<VoiceSetup> voice_setups(const Scene& scene) {
    std::vector<VoiceSetup> setups;
    for (const Source& source : scene.sources)
        setups.push_back({.channels = source.channels(),
                          .origin = wrapped(source.home().azimuth),
                          .recording = source.origin.recording,
                          .ambience = source.mix.role == Role::ambience,
                          .delays = scene.doppler,
                          .cues = source.origin.cues});
    return setups;
}

VoiceControl voice_control(const Scene& scene, const Source& source, HeardTime time) noexcept {
    const TimeMap times = scene.time_map();
    const Seconds now = times.scene_time(time);
    Position position = source.position_at(now);
    // What arrives now left the source a flight time ago, from where it was then.
    for (int round = 0; round < 4 && scene.doppler; ++round)
        position =
            source.position_at(times.scene_time(time - HeardTime{flight_time(position.distance).value}));
    position.azimuth = position.azimuth - scene.yaw;
    const Decibels gain =
        std::min(scene.gain + source.mix.gain + source.automation.gain_at(now), highest_gain * 2);
    return {.position = position,
            .gain = scene.audible(source) ? amplitude(gain) : 0,
            .spread = source.mix.spread,
            .on_path = source.automation.on_path(),
            .air = scene.air,
            .tilt = scene.tilt};
}

bool same_voices(const Scene& a, const Scene& b) {
    const auto same_sound = [&](const Source& x, const Source& y) {
        return x.id == y.id && x.regions == y.regions && x.live_slot == y.live_slot &&
               a.transform_of(x) == b.transform_of(y);
    };
    return a.time_map() == b.time_map() && std::ranges::equal(a.sources, b.sources, same_sound) &&
           voice_setups(a) == voice_setups(b);
}

} // namespace acousma
