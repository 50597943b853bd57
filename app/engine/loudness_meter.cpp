#include "app/engine/loudness_meter.hpp"

#include "audio/core/error.hpp"
#include "audio/core/samples.hpp"
#include "audio/filters/true_peak.hpp"

#include <ebur128.h>
#include <fmt/format.h>

#include <numeric>

namespace acousma {
namespace {

constexpr int hops_per_second = 10;

/// One of libebur128's channels for each of the playback's. Only their weights matter (BS.1770-4, table 4).
std::vector<int> weighted_channels(const Playback& playback) {
    std::vector<int> kinds(playback.channels(), playback.on_headphones() ? EBUR128_CENTER : EBUR128_UNUSED);
    if (playback.ambisonic_order > 0)
        kinds.front() = EBUR128_CENTER;
    if (!playback.layout || playback.on_headphones())
        return kinds;
    for (const Speaker& speaker : playback.layout->speakers) {
        const Degrees aside = abs(wrapped(speaker.position.azimuth));
        const bool at_side = !speaker.subwoofer && abs(speaker.position.elevation) < Degrees{30} &&
                             aside >= Degrees{60} && aside <= Degrees{120};
        if (speaker.role != SpeakerRole::low_frequency)
            kinds[speaker.channel - 1] = at_side ? EBUR128_LEFT_SURROUND : EBUR128_CENTER;
    }
    return kinds;
}

double mean_power(std::span<const double> powers) {
    return std::reduce(powers.begin(), powers.end()) /
           static_cast<double>(std::max<std::size_t>(powers.size(), 1));
}

Decibels level_of_power(double power) {
    return power > 0 ? Decibels{10 * std::log10(power)} : Loudness::silence;
}

} // namespace

/// libebur128 takes at most 64 channels. So it weights them in groups, and their sum is gated here.
struct LoudnessMeter::Group {
    static constexpr std::size_t most_channels = 64;

    struct Destroy {
        void operator()(ebur128_state* state) const { ebur128_destroy(&state); }
    };

    std::size_t first_channel;
    std::unique_ptr<ebur128_state, Destroy> state;
};

std::string loudness_text(const Loudness& loudness) {
    if (loudness.true_peak == Loudness::silence)
        return "silent";
    const std::string level = loudness.integrated == Loudness::silence
                                  ? "too short or faint for LUFS"
                                  : fmt::format("{:.1f} LUFS", loudness.integrated.value);
    return fmt::format("{}, true peak {:.1f} dBTP", level, loudness.true_peak.value);
}

LoudnessMeter::LoudnessMeter(const Playback& playback, int rate)
    : hop_(rate / hops_per_second), recent_(playback.channels(), std::vector<float>(2 * true_peak_margin)) {
    std::vector<int> kinds = weighted_channels(playback);
    while (!kinds.empty() && kinds.back() == EBUR128_UNUSED)
        kinds.pop_back();
    for (std::size_t first = 0; first < kinds.size(); first += Group::most_channels) {
        const auto count = static_cast<unsigned>(std::min(Group::most_channels, kinds.size() - first));
        Group group{first, {ebur128_init(count, rate, EBUR128_MODE_M), {}}};
        if (!group.state)
            throw Error(fmt::format("loudness cannot be measured at {} Hz", rate));
        for (unsigned c = 0; c < count; ++c)
            ebur128_set_channel(group.state.get(), c, kinds[first + c]);
        groups_.push_back(std::move(group));
    }
}

LoudnessMeter::~LoudnessMeter() = default;

void LoudnessMeter::add(const Buffer& block, std::size_t first, std::size_t count) {
    add_to_peak(block, first, count);
    for (const std::size_t end = first + count; first < end;) {
        const std::size_t frames = std::min(end - first, hop_ - into_hop_);
        into_hop_ = (into_hop_ + frames) % hop_;
        double power = 0;
        for (const Group& group : groups_) {
            const std::size_t channels = group.state->channels;
            interleaved_.assign(channels * frames, 0);
            for (std::size_t c = 0; c < channels && group.first_channel + c < block.channels(); ++c)
                for (std::size_t i = c;
                     const float sample : block[group.first_channel + c].subspan(first, frames))
                    interleaved_[std::exchange(i, i + channels)] = sample;
            ebur128_add_frames_float(group.state.get(), interleaved_.data(), frames);
            if (double lufs = 0;
                into_hop_ == 0 &&
                ebur128_loudness_window(group.state.get(), 1000 / hops_per_second, &lufs) == EBUR128_SUCCESS)
                power += std::pow(10, lufs / 10);
        }
        if (into_hop_ == 0)
            powers_.push_back(power);
        first += frames;
    }
}

void LoudnessMeter::add_to_peak(const Buffer& block, std::size_t first, std::size_t count) {
    for (std::size_t c = 0; c < std::min(recent_.size(), block.channels()); ++c) {
        std::vector<float>& samples = recent_[c];
        const auto fresh = block[c].subspan(first, count);
        samples.insert(samples.end(), fresh.begin(), fresh.end());
        peak_ = true_peak(samples, std::max(peak_, peak(fresh)));
        samples.erase(samples.begin(), samples.end() - 2 * true_peak_margin);
    }
}

Loudness LoudnessMeter::loudness() const {
    constexpr std::size_t block_hops = 4;
    constexpr double absolute_gate = 1e-7; // -70 LUFS
    constexpr double relative_gate = 0.1;  // -10 LU
    std::vector<double> blocks;
    for (std::size_t hop = 0; hop + block_hops <= powers_.size(); ++hop)
        if (const double power = mean_power(std::span(powers_).subspan(hop, block_hops));
            power > absolute_gate)
            blocks.push_back(power);
    std::erase_if(blocks,
                  [gate = relative_gate * mean_power(blocks)](double power) { return power <= gate; });
    const auto lately =
        std::span(powers_).last(std::min<std::size_t>(powers_.size(), std::size_t{3} * hops_per_second));
    return {level_of_power(mean_power(blocks)), level_of_power(mean_power(lately)),
            level_of_power(square(static_cast<double>(peak_)))};
}

} // namespace acousma
