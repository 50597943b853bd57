#include "analysis/calibration/take.hpp"

#include "analysis/calibration/noise_method.hpp"
#include "analysis/calibration/responses.hpp"
#include "audio/core/error.hpp"
#include "audio/core/samples.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

/// The highest of half a second of plain noise stands about 13 dB over it.
constexpr Decibels audible{17};
constexpr Decibels measurable{28};

const char* ear_name(std::size_t side) {
    return side == 0 ? "left" : "right";
}

/// Flat tops show clipping at any level, also in a take that was turned down afterwards.
void check_clipping(const Buffer& recording) {
    for (std::size_t side = 0; side < 2; ++side) {
        const auto samples = recording[side];
        const float highest = peak(samples);
        const bool full_scale = highest > 0.999F && highest <= 1;
        std::size_t flat = 0;
        for (std::size_t i = 1; i < samples.size(); ++i)
            flat += std::abs(samples[i]) == highest && (full_scale || samples[i] == samples[i - 1]) ? 1 : 0;
        if (highest > 0.001F && flat >= 20)
            throw Error(
                fmt::format("the {} microphone is clipping: lower its gain or the level", ear_name(side)));
    }
}

void check_microphones(const std::vector<Heard>& all) {
    std::array<Decibels, 2> clarity{{{-200}, {-200}}};
    std::array<Decibels, 2> loudest = clarity;
    for (const Heard& heard : all)
        for (std::size_t side = 0; side < 2; ++side) {
            clarity[side] = std::max(clarity[side], heard.arrival.clarity[side]);
            loudest[side] = std::max(loudest[side], heard.arrival.peak[side]);
        }
    if (std::max(clarity[0], clarity[1]) < measurable)
        throw Error(
            "there is too much noise, or the loudspeakers are too quiet: the probe can hardly be heard");
    for (std::size_t side = 0; side < 2; ++side)
        if (loudest[side] < loudest[1 - side] - Decibels{35} ||
            (clarity[side] < audible && clarity[1 - side] > audible + Decibels{22}))
            throw Error(
                fmt::format("the {} microphone is dead: it hears nothing of the probe", ear_name(side)));
}

std::string fault_of(const Heard& heard, std::span<const Heard> all) {
    const auto louder_ear = [](const std::array<Decibels, 2>& ears) { return std::max(ears[0], ears[1]); };
    const bool drowned = std::ranges::any_of(all, [&](const Heard& other) {
        return louder_ear(other.arrival.peak) > louder_ear(heard.arrival.peak) + Decibels{45};
    });
    if (drowned || louder_ear(heard.arrival.clarity) < audible)
        return fmt::format("loudspeaker {} is silent", heard.channel);
    if (louder_ear(heard.arrival.clarity) < measurable)
        return fmt::format("there is too much noise to measure loudspeaker {}", heard.channel);
    for (const Heard& other : all)
        if (other.channel < heard.channel && abs(other.arrival.time - heard.arrival.time) < Seconds{0.0003} &&
            likeness(other.arrival.response, heard.arrival.response).correlation > 0.99)
            return fmt::format("a loudspeaker is doubled: channels {} and {} sound from the same one",
                               other.channel, heard.channel);
    if (heard.arrival.coherence < 0.55)
        return fmt::format("loudspeaker {} has no one direction: is it doubled, playing from two boxes?",
                           heard.channel);
    return "";
}

} // namespace

std::vector<Heard> listen_to(const Take& take, bool swap_ears) {
    if (take.recording.channels() < 2)
        throw Error("the take has one channel, and needs one for each ear");
    Buffer recording = take.recording;
    if (swap_ears)
        std::ranges::swap_ranges(recording[0], recording[1]);
    if (peak(recording.samples()) == 0)
        throw Error("the take is silent: both microphones are dead");
    if (std::ranges::equal(recording[0], recording[1]) && take.channels.size() > 1)
        throw Error("the take's two channels are the same: it needs one microphone in each ear");
    check_clipping(recording);
    const Responses responses = responses_in(recording, take.rate, take.probe);

    std::vector<Heard> all;
    for (std::size_t i = 0; i < take.channels.size(); ++i)
        all.push_back({.channel = take.channels[i],
                       .fault = "",
                       .arrival = measure_arrival(responses.bursts[i], responses.rate),
                       .by_brightness = {}});
    check_microphones(all);
    const Arrival again = measure_arrival(responses.bursts.back(), responses.rate);
    for (Heard& heard : all)
        heard.fault = fault_of(heard, all);
    if (all.front().fault.empty() && std::max(again.clarity[0], again.clarity[1]) < audible)
        throw Error("the take ends early: the probe's last burst is not in it");
    if (all.front().fault.empty() && std::abs(again.sine - all.front().arrival.sine) > 0.15)
        throw Error("the head moved during the take");

    if (recording.channels() > 2) {
        const auto wire = responses.bursts.front()[2];
        if (square(peak(wire)) < 0.02 * energy(wire) || peak(wire) == 0)
            throw Error("the take's third channel is not a loopback of the first loudspeaker's signal");
        const Seconds sent = onset_in(wire, responses.rate);
        for (Heard& heard : all) {
            heard.arrival.time = heard.arrival.time - sent;
            heard.absolute = true;
        }
    }
    for (std::size_t i = 0; i < all.size() && take.probe.excitation == Excitation::noise; ++i)
        apply_noise_method(recording, take.rate, take.probe, responses.start + Probe::start_of(i), all[i]);
    return all;
}

} // namespace acousma
