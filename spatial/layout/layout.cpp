#include "spatial/layout/layout.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace acousma {
namespace {

std::optional<std::string> fault_of(const Speaker& speaker) {
    if (speaker.channel < 1 || speaker.channel > highest_channel)
        return fmt::format("is on channel {}, but channels run from 1 to {}", speaker.channel,
                           highest_channel);
    if (!std::isfinite(speaker.position.azimuth.value) || !(abs(speaker.position.elevation) <= Degrees{90}))
        return "needs a finite azimuth, and an elevation within +-90 degrees";
    if (!(speaker.position.distance >= Metres{0} && speaker.position.distance <= furthest_distance))
        return fmt::format("needs a distance from 0 to {} m", furthest_distance.value);
    if (!(speaker.gain >= Decibels{-200} && speaker.gain <= Decibels{40}))
        return "needs a gain from -200 to 40 dB";
    if (!(speaker.delay >= Seconds{0} && speaker.delay <= longest_speaker_delay))
        return fmt::format("needs a delay from 0 to {} ms", longest_speaker_delay.value * 1000);
    if (speaker.equaliser.size() > most_bells)
        return fmt::format("has more than {} bands in its equaliser", most_bells);
    for (const Bell& bell : speaker.equaliser)
        if (!(bell.hz >= 10 && bell.hz <= 24000 && abs(bell.gain) <= Decibels{40} && bell.q >= 0.1 &&
              bell.q <= 100))
            return "needs bands from 10 to 24000 Hz, within +-40 dB, with a Q from 0.1 to 100";
    if (const auto& ears = speaker.ears;
        ears && !(ears->rate > 0 && ears->samples && ears->samples->channels() == 2 &&
                  ears->samples->frames() > 0 && ears->highest_hz >= 1000))
        return "has a response at the ears that is empty, or not for two ears";
    return std::nullopt;
}

} // namespace

bool measured_at_ears(std::span<const Speaker> speakers) {
    return !speakers.empty() &&
           std::ranges::all_of(speakers, [](const Speaker& s) { return s.ears.has_value(); });
}

bool Layout::audible(const Speaker& speaker) const {
    return !speaker.mute && (speaker.solo || std::ranges::none_of(speakers, &Speaker::solo));
}

std::size_t Layout::channels() const {
    return speakers.empty() ? 0 : std::ranges::max(speakers, {}, &Speaker::channel).channel;
}

std::vector<Speaker> Layout::as_played() const {
    std::vector<Speaker> played = speakers;
    for (Speaker& speaker : played) {
        if (!equalise)
            speaker.equaliser.clear();
        if (!own_ears)
            speaker.ears.reset();
    }
    return played;
}

std::vector<Speaker> Layout::mains() const {
    std::vector<Speaker> found = as_played();
    std::erase_if(found, [](const Speaker& speaker) { return speaker.subwoofer || speaker.direct_out; });
    return found;
}

Seconds Layout::preview_tail() const {
    if (!measured_at_ears(mains()))
        return {};
    Seconds first{INFINITY};
    Seconds last{-INFINITY};
    for (const Speaker& speaker : speakers)
        if (speaker.ears) {
            first = std::min(first, speaker.ears->start + speaker.delay);
            last = std::max(last, speaker.ears->start + speaker.delay + speaker.ears->length());
        }
    return last - first;
}

std::vector<SpeakerRole> Layout::channel_roles() const {
    std::vector<SpeakerRole> roles(channels(), SpeakerRole::unnamed);
    for (const Speaker& speaker : speakers)
        roles[speaker.channel - 1] = speaker.role;
    if (roles.empty() || roles.front() == SpeakerRole::unnamed ||
        std::ranges::adjacent_find(roles, std::greater_equal()) != roles.end())
        roles.clear();
    return roles;
}

std::optional<std::string> Layout::fault() const {
    if (speakers.size() > most_speakers)
        return fmt::format("it has {} loudspeakers, and at most {} are supported", speakers.size(),
                           most_speakers);
    if (mains().empty())
        return "it needs at least one loudspeaker that is not a subwoofer";
    if (crossover_hz != 0 && !(crossover_hz >= 20 && crossover_hz <= 500))
        return "the crossover must be from 20 to 500 Hz, or 0 for none";
    for (std::size_t i = 0; i < speakers.size(); ++i) {
        if (const auto fault = fault_of(speakers[i]))
            return fmt::format("loudspeaker {} {}", i + 1, *fault);
        for (std::size_t j = 0; j < i; ++j)
            if (speakers[j].channel == speakers[i].channel)
                return fmt::format("loudspeakers {} and {} are both on channel {}", j + 1, i + 1,
                                   speakers[i].channel);
    }
    return std::nullopt;
}

} // namespace acousma
