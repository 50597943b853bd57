// Binds the structs that have gained fields since commit 673898d. Later releases need a compiler option for
// that, which CMakeLists.txt gives.
#include "headers.hpp"

#define FIELDS(Type, ...)                                                                                    \
    static_assert(sizeof([](Type& bound) { [[maybe_unused]] auto& [__VA_ARGS__] = bound; }) > 0)

namespace acousma {

FIELDS(Aim, direction, spread);
FIELDS(Decoder::Format, rate, channels, speaker_mask, expected_frames, promised_frames, seekable, comment);
FIELDS(Device, index, name, host, inputs, outputs, rate, default_output, default_input);
FIELDS(Directions, recording, azimuths, scatter);
FIELDS(FilterShape, grid, block, lead);
FIELDS(Heard, channel, fault, arrival, absolute, by_brightness);
FIELDS(Layout, name, speakers, crossover_hz, notes);
FIELDS(MeasuredSpeaker, speaker, confidence, ambiguous, heard);
FIELDS(OpenedSound, clip, notice, comment);
FIELDS(Plan, separator, entities);
FIELDS(PlannedEntity, azimuth, part);
FIELDS(Playback, layout, law, preview, hrtf);
FIELDS(Rig, playback, rate, block, panner, preview, air, stereo_pair);
FIELDS(Room, speakers, basis, turn, reverberation);
FIELDS(RoomOptions, swap_ears, known_distance, behind);
FIELDS(SoundFormat, rate, channels, frames, samples, roles, comment);
FIELDS(Speaker, channel, position, gain, delay, inverted, subwoofer, role, notes);
FIELDS(Take, probe, channels, turned, rate, recording);
FIELDS(Tone, turns_per_frame, amplitude, phase);
FIELDS(TrackingOptions, tracker, reach_hz, longest_gap, shortest);
FIELDS(Traits, vibrato, axis);
FIELDS(VoiceControl, position, gain, spread, on_path, air);
FIELDS(VoiceSetup, channels, origin, recording, ambience, delays);

} // namespace acousma

bool bindings_are_the_fields() {
    using namespace acousma;
    Plan plan{nullptr, {{{10}, Part::bass}}};
    auto& [azimuth, part] = plan.entities.front();
    part = Part::lead;
    auto [copied_azimuth, copied_part] = plan.entities.front();
    copied_azimuth = {0};
    const auto& [separator, entities] = plan;
    static_assert(std::is_same_v<decltype(entities), const std::vector<PlannedEntity>>);
    return copied_part == Part::lead && azimuth.value == 10 && &entities == &plan.entities;
}
