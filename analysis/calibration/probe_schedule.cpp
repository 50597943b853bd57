#include "analysis/calibration/probe_schedule.hpp"

#include "audio/core/samples.hpp"
#include "audio/filters/biquad.hpp"

#include <map>
#include <numeric>
#include <random>

namespace acousma {
namespace {

/// Dull, so that it reaches a subwoofer's sensor too. Its peak is 1.
std::vector<float> waking_noise(int rate) {
    std::vector<float> noise(frames_in(ProbeSchedule::waking_length, rate));
    std::mt19937 random(2);
    for (float& sample : noise)
        sample = static_cast<float>(static_cast<double>(random()) / 0x1p31 - 1);
    Biquad::low_pass(500, rate).process(noise);
    Biquad::high_pass(40, rate).process(noise);
    const float gain = 1 / peak(noise);
    apply_ramp(gain, gain, noise);
    return noise;
}

bool has_bursts_of(const RecognisedProbe& guess, const Buffer& signal) {
    const Probe& probe = guess.schedule.probe;
    const Buffer one = probe.burst();
    for (std::size_t b = 0; b < probe.bursts(); ++b)
        for (const Seconds lead : {ProbeSchedule::quiet_lead, Seconds{}}) {
            const auto first =
                static_cast<std::size_t>(frames_in(guess.schedule.start_of(b) - lead, probe.rate));
            if (first + one.frames() > signal.frames())
                return false;
            const auto there = signal[guess.outputs[b % probe.speakers] - 1].subspan(first, one.frames());
            if (std::inner_product(there.begin(), there.end(), one[0].begin(), 0.0) <=
                0.9 * std::sqrt(energy(there) * energy(one[0])))
                return false;
        }
    return true;
}

} // namespace

Seconds ProbeSchedule::start_of(std::size_t burst) const {
    return Probe::start_of(burst) +
           (has_quiet_bursts() ? waking_length + quiet_lead * static_cast<double>(burst + 1) : Seconds{});
}

Seconds ProbeSchedule::length() const {
    return start_of(probe.bursts()) - (has_quiet_bursts() ? quiet_lead : Seconds{});
}

ProbeFeeds::ProbeFeeds(const ProbeSchedule& schedule, Decibels peak)
    : rate_(schedule.probe.rate), burst_(schedule.probe.burst()), plays_(schedule.probe.speakers) {
    for (std::size_t b = 0; b < schedule.probe.bursts(); ++b) {
        std::vector<Play>& plays = plays_[b % plays_.size()];
        plays.push_back({frames_in(schedule.start_of(b), rate_), amplitude(peak)});
        if (schedule.has_quiet_bursts())
            plays.push_back({frames_in(schedule.start_of(b) - ProbeSchedule::quiet_lead, rate_),
                             amplitude(peak + ProbeSchedule::quiet_level)});
    }
    if (!schedule.has_quiet_bursts())
        return;
    // All loudspeakers together peak no higher than one does in its burst.
    const float gain = amplitude(peak) / std::sqrt(std::max(static_cast<float>(plays_.size()), 4.0F));
    waking_noise_ = waking_noise(rate_);
    apply_ramp(gain, gain, waking_noise_);
}

void ProbeFeeds::add(std::size_t speaker, Frames first, std::span<float> out) const noexcept {
    add_waking_noise(speaker, first, out);
    for (const Play& play : plays_[speaker]) {
        const Frames from = std::max(first, play.start);
        const Frames to = std::min(first + std::ssize(out), play.start + std::ssize(burst_[0]));
        if (from < to)
            add_scaled(burst_[0].subspan(from - play.start, to - from), play.gain,
                       out.subspan(from - first, to - from));
    }
}

/// Each loudspeaker starts at another place in the noise, so that they do not add in phase.
void ProbeFeeds::add_waking_noise(std::size_t speaker, Frames first, std::span<float> out) const noexcept {
    constexpr double fade_seconds = 0.05;
    const Frames length = std::ssize(waking_noise_);
    const Frames shift = length * static_cast<Frames>(speaker) / std::ssize(plays_);
    for (Frames i = first; i < std::min(first + std::ssize(out), length); ++i)
        out[i - first] +=
            waking_noise_[(i + shift) % length] *
            static_cast<float>(smooth_step(duration_of(std::min(i, length - i), rate_).value / fade_seconds));
}

std::vector<std::size_t> outputs_reaching(const Buffer& signal, float share_of_peak) {
    const float threshold = share_of_peak * peak(signal.samples());
    std::multimap<Frames, std::size_t> by_start;
    for (std::size_t c = 0; c < signal.channels(); ++c) {
        const auto samples = signal[c];
        const auto first = std::ranges::find_if(samples, [&](float x) { return std::abs(x) > threshold; });
        if (first != samples.end())
            by_start.emplace(first - samples.begin(), c + 1);
    }
    std::vector<std::size_t> outputs;
    outputs.reserve(by_start.size());
    for (const auto& [start, output] : by_start)
        outputs.push_back(output);
    return outputs;
}

std::optional<RecognisedProbe> recognise_probe(const Buffer& signal, int rate) {
    const std::vector<std::size_t> outputs = outputs_reaching(signal, 0.7F); // above the waking noise
    if (outputs.empty())
        return std::nullopt;
    for (const Excitation excitation : {Excitation::sweep, Excitation::noise})
        if (RecognisedProbe guess{{{outputs.size(), rate, excitation}}, outputs};
            has_bursts_of(guess, signal))
            return guess;
    if (const std::optional<Probe> probe = Probe::recognise(signal, rate))
        return RecognisedProbe{{*probe, ProbeVersion::one_level}, Probe::outputs_in(signal)};
    return std::nullopt;
}

} // namespace acousma
