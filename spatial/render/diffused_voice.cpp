#include "spatial/render/diffused_voice.hpp"

#include "audio/core/samples.hpp"

namespace acousma {
namespace {

/// The share of one channel that each loudspeaker of a group gets, at unit power. A group that lies wholly on
/// the other side gets it too, so that nothing is lost.
std::vector<float> shares_in_group(const Layout& layout, std::span<const std::size_t> group, double side) {
    constexpr double middle = 0.05; // in the sine of the azimuth
    std::vector<float> shares;
    for (const std::size_t speaker : group) {
        const double towards = side * layout.speakers[speaker].position.direction().unit().y;
        shares.push_back(towards > middle ? 1 : towards < -middle ? 0 : std::numbers::sqrt2_v<float> / 2);
    }
    if (energy(shares) == 0)
        std::ranges::fill(shares, 1.0F);
    const auto scale = static_cast<float>(1 / std::sqrt(energy(shares)));
    apply_ramp(scale, scale, shares);
    return shares;
}

} // namespace

DiffusedVoice::DiffusedVoice(const Rig& rig, const Layout& layout, std::size_t channels,
                             std::span<const std::vector<std::size_t>> groups) {
    for (const std::vector<std::size_t>& speakers : groups) {
        Group& group = groups_.emplace_back(Group{{}, SmoothedGain(rig)});
        // On one loudspeaker, what the two channels share would add in phase.
        const float trim = channels == 2 && speakers.size() == 1 ? std::numbers::sqrt2_v<float> / 2 : 1;
        for (std::size_t c = 0; c < channels && !speakers.empty(); ++c) {
            const std::vector<float> shares = shares_in_group(layout, speakers,
                                                              channels == 1 ? 0
                                                              : c == 0      ? 1
                                                                            : -1);
            for (std::size_t k = 0; k < speakers.size(); ++k)
                group.wires.push_back({c, speakers[k], trim * shares[k]});
        }
    }
}

void DiffusedVoice::play(const Buffer& input, float gain, std::span<const float> faders, float fade,
                         SpeakerFeeds& feeds) noexcept {
    float highest = 0;
    for (std::size_t g = 0; g < groups_.size(); ++g) {
        const auto [start, end] = groups_[g].fader.next(gain * faders[g], fade);
        for (const Wire& wire : groups_[g].wires)
            add_ramped(input[wire.channel], start * wire.gain, end * wire.gain, feeds[wire.speaker]);
        highest = std::max(highest, end);
    }
    level_ = highest * peak(input.samples());
}

} // namespace acousma
