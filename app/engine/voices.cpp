#include "app/engine/voices.hpp"

namespace acousma {

std::vector<VoiceSetup> voice_setups(const Scene& scene) {
    std::vector<VoiceSetup> setups;
    for (const Source& source : scene.sources)
        setups.push_back({.channels = source.channels(),
                          .origin = wrapped(source.home().azimuth),
                          .recording = source.recording,
                          .ambience = source.role == Role::ambience,
                          .delays = scene.doppler,
                          .cues = source.origin_cues});
    return setups;
}

VoiceControl voice_control(const Scene& scene, const Source& source, Seconds time) noexcept {
    Position position = source.position_at(time);
    // What arrives now left the source a flight time ago, from where it was then.
    for (int round = 0; round < 4 && scene.doppler; ++round)
        position = source.position_at(time - flight_time(position.distance));
    position.azimuth = position.azimuth - scene.yaw;
    return {.position = position,
            .gain = scene.audible(source)
                        ? amplitude(std::min(scene.gain + source.gain +
                                                 gain_on(source.gains, time * (1 / scene.stretch)),
                                             highest_gain * 2))
                        : 0,
            .spread = source.spread,
            .on_path = source.on_path(),
            .air = scene.air,
            .tilt = scene.tilt};
}

bool same_voices(const Scene& a, const Scene& b) {
    const auto same_sound = [&](const Source& x, const Source& y) {
        return x.id == y.id && x.parts == y.parts && x.live_slot == y.live_slot && x.start == y.start &&
               a.transform_of(x) == b.transform_of(y);
    };
    return a.stretch == b.stretch && std::ranges::equal(a.sources, b.sources, same_sound) &&
           voice_setups(a) == voice_setups(b);
}

} // namespace acousma
