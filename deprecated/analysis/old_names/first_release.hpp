#pragma once

// Structured bindings as the first release had them. These structs gained fields in the second release, and
// a type can be bound to only one number of names, so programs of the first release must ask for theirs:
//
//     c++ -include analysis/old_names/first_release.hpp ...

#include "analysis/calibration/room.hpp"
#include "analysis/parts/plan.hpp"
#include "analysis/sinusoids/tracking.hpp"
#include "audio/devices/device.hpp"
#include "audio/files/decoder.hpp"
#include "audio/files/open_sound.hpp"
#include "audio/files/sound_writer.hpp"
#include "audio/partials/oscillators.hpp"
#include "audio/transform/transformed.hpp"
#include "spatial/render/voice.hpp"

#include <concepts>
#include <tuple>
#include <type_traits>
#include <utility>

namespace acousma {
namespace first_release {

// Defines `fields`, which gives references to the fields that a struct had.
#define ACOUSMA_FIELDS(Type, ...)                                                                            \
    auto fields(std::same_as<Type> auto& s) {                                                                \
        return std::tie(__VA_ARGS__);                                                                        \
    }

ACOUSMA_FIELDS(Aim, s.direction, s.spread)
ACOUSMA_FIELDS(Decoder::Format, s.rate, s.channels, s.speaker_mask, s.expected_frames, s.promised_frames,
               s.seekable, s.comment)
ACOUSMA_FIELDS(Device, s.index, s.name, s.host, s.inputs, s.outputs, s.rate, s.default_output,
               s.default_input)
ACOUSMA_FIELDS(Directions, s.recording, s.azimuths, s.scatter)
ACOUSMA_FIELDS(FilterShape, s.grid, s.block, s.lead)
ACOUSMA_FIELDS(Heard, s.channel, s.fault, s.arrival, s.absolute, s.by_brightness)
ACOUSMA_FIELDS(Layout, s.name, s.speakers, s.crossover_hz, s.notes)
ACOUSMA_FIELDS(MeasuredSpeaker, s.speaker, s.confidence, s.ambiguous, s.heard)
ACOUSMA_FIELDS(OpenedSound, s.clip, s.notice, s.comment)
ACOUSMA_FIELDS(Plan, s.separator, s.entities)
ACOUSMA_FIELDS(PlannedEntity, s.azimuth, s.part)
ACOUSMA_FIELDS(Playback, s.layout, s.law, s.preview, s.hrtf)
ACOUSMA_FIELDS(Rig, s.playback, s.rate, s.block, s.panner, s.preview, s.air, s.stereo_pair)
ACOUSMA_FIELDS(Room, s.speakers, s.basis, s.turn, s.reverberation)
ACOUSMA_FIELDS(RoomOptions, s.swap_ears, s.known_distance, s.behind)
ACOUSMA_FIELDS(SoundFormat, s.rate, s.channels, s.frames, s.samples, s.roles, s.comment)
ACOUSMA_FIELDS(Speaker, s.channel, s.position, s.gain, s.delay, s.inverted, s.subwoofer, s.role, s.notes)
ACOUSMA_FIELDS(Take, s.probe, s.channels, s.turned, s.rate, s.recording)
ACOUSMA_FIELDS(Tone, s.turns_per_frame, s.amplitude, s.phase)
ACOUSMA_FIELDS(TrackingOptions, s.tracker, s.reach_hz, s.longest_gap, s.shortest)
ACOUSMA_FIELDS(Traits, s.vibrato, s.axis)
ACOUSMA_FIELDS(VoiceControl, s.position, s.gain, s.spread, s.on_path, s.air)
ACOUSMA_FIELDS(VoiceSetup, s.channels, s.origin, s.recording, s.ambience, s.delays)

#undef ACOUSMA_FIELDS

template <class Struct>
using Fields = decltype(first_release::fields(std::declval<Struct&>()));

template <class Struct>
concept Grown = requires {
    typename Fields<Struct>;
};

} // namespace first_release

template <std::size_t index, class Struct>
auto&& get(Struct&& whole) noexcept requires first_release::Grown<std::remove_cvref_t<Struct>> {
    // The cast only selects an overload: the result is as constant as `whole` is.
    auto& field = std::get<index>(first_release::fields(const_cast<std::remove_cvref_t<Struct>&>(whole)));
    using Field = std::tuple_element_t<index, std::remove_reference_t<Struct>>;
    return static_cast<std::conditional_t<std::is_lvalue_reference_v<Struct>, Field&, Field&&>>(field);
}

} // namespace acousma

template <acousma::first_release::Grown Struct>
struct std::tuple_size<Struct> : std::tuple_size<acousma::first_release::Fields<Struct>> {};

template <std::size_t index, acousma::first_release::Grown Struct>
struct std::tuple_element<index, Struct>
    : std::remove_reference<std::tuple_element_t<index, acousma::first_release::Fields<Struct>>> {};
