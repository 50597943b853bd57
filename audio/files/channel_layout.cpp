#include "audio/files/channel_layout.hpp"

#include "audio/core/samples.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>
#include <numbers>

namespace acousma {

ChannelLayout layout_of_mask(std::uint32_t mask, std::size_t channels) {
    mask &= 0x3FFFF; // the rest are reserved, or mean "all"
    if (mask == 0)
        return {ChannelLayout::Kind::unassigned};
    ChannelLayout layout{ChannelLayout::Kind::loudspeakers};
    for (; layout.roles.size() < channels; mask &= mask - 1)
        layout.roles.push_back(static_cast<SpeakerRole>(mask & (~mask + 1)));
    return layout;
}

std::uint32_t mask_of(std::span<const SpeakerRole> roles) {
    std::uint32_t mask = 0;
    for (const SpeakerRole role : roles)
        mask |= static_cast<std::uint32_t>(role);
    return mask;
}

std::uint32_t usual_mask(std::size_t channels) {
    // To eight channels as FLAC has them (RFC 9639, 9.1.3), then 5.1.4 and 7.1.4.
    static const std::map<std::size_t, std::uint32_t> masks{
        {1, 0x4},  {2, 0x3},   {3, 0x7},   {4, 0x33},     {5, 0x37},
        {6, 0x3F}, {7, 0x70F}, {8, 0x63F}, {10, 0x2D03F}, {12, 0x2D63F}};
    return masks.contains(channels) ? masks.at(channels) : 0;
}

FoldDown::FoldDown(const ChannelLayout& layout, std::size_t channels) : gains_(channels) {
    if (layout.is_ambisonic())
        set_for_field(layout.kind);
    else
        set_for_loudspeakers(layout);
}

void FoldDown::set_for_field(ChannelLayout::Kind kind) {
    const bool furse_malham = kind == ChannelLayout::Kind::furse_malham;
    const float w = furse_malham ? 0.5F * std::numbers::sqrt2_v<float> : 0.5F;
    gains_[0] = {w, w};
    gains_[furse_malham ? 2 : 1] = {0.5F, -0.5F};
    // Ambisonic Opus may end with a stereo pair that does not turn with the head (RFC 8486).
    const auto side = static_cast<std::size_t>(std::sqrt(gains_.size()));
    if (!furse_malham && gains_.size() == side * side + 2) {
        if (side == 1) // the field is only W
            gains_[1] = {};
        gains_[side * side] = {1, 0};
        gains_[side * side + 1] = {0, 1};
    }
    description_ = fmt::format("its {} channels of Ambisonics were folded down to stereo", gains_.size());
}

void FoldDown::set_for_loudspeakers(const ChannelLayout& layout) {
    constexpr std::uint32_t front_pair = 0x3;
    constexpr std::uint32_t lefts = 0x9251;   // front, back, inner, side and top
    constexpr std::uint32_t rights = 0x244A2; // their mirror images
    const std::size_t channels = gains_.size();
    std::vector<SpeakerRole> roles =
        layout.roles.empty() ? layout_of_mask(usual_mask(channels), channels).roles : layout.roles;
    roles.resize(channels);
    description_ = fmt::format("its {} channels were folded down to stereo", channels);
    for (std::size_t c = 0; c < channels; ++c) {
        const auto bit = static_cast<std::uint32_t>(roles[c]);
        const float gain =
            (bit == 0 ? c < 2 : (bit & front_pair) != 0) ? 1 : std::numbers::sqrt2_v<float> / 2;
        const bool left = bit == 0 ? c % 2 == 0 : (bit & rights) == 0;
        const bool right = bit == 0 ? c % 2 == 1 : (bit & lefts) == 0;
        // In a ring, the channel where an LFE would be is music like any other.
        if (roles[c] == SpeakerRole::low_frequency && layout.kind != ChannelLayout::Kind::unassigned)
            description_ += fmt::format(", less channel {}, the LFE", c + 1);
        else
            gains_[c] = {left ? gain : 0, right ? gain : 0};
    }
}

Buffer FoldDown::operator()(const Buffer& block) const {
    Buffer stereo(2, block.frames());
    for (std::size_t c = 0; c < block.channels(); ++c)
        for (std::size_t side = 0; side < 2; ++side)
            add_scaled(block[c], gains_[c][side], stereo[side]);
    return stereo;
}

} // namespace acousma
