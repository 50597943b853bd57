#pragma once

#include "audio/core/buffer.hpp"
#include "audio/files/speaker_role.hpp"

#include <array>
#include <string>
#include <vector>

namespace acousma {

/// What a file says that its channels are.
struct ChannelLayout {
    enum class Kind {
        unstated,
        unassigned, ///< it says that they are no surround layout
        loudspeakers,
        ambix,       ///< Ambisonics in ACN order, with SN3D gains
        furse_malham ///< B-format: W, X, Y, Z and so on, with W 3 dB down
    };

    Kind kind = Kind::unstated;
    std::vector<SpeakerRole> roles{}; ///< for `loudspeakers`: one a channel, in the file's order

    bool is_ambisonic() const noexcept { return kind == Kind::ambix || kind == Kind::furse_malham; }
};

/// From a WAVE channel mask. Channels past its last bit are unnamed.
ChannelLayout layout_of_mask(std::uint32_t mask, std::size_t channels);
std::uint32_t mask_of(std::span<const SpeakerRole> roles);

/// The mask that players assume for a file that has none; 0 if there is no such custom.
std::uint32_t usual_mask(std::size_t channels);

/// Makes stereo of more than two channels.
///
/// Loudspeaker feeds follow ITU-R BS.775: the front pair whole, the others 3 dB down, and no LFE. A sound
/// field is heard by two cardioids that point left and right.
class FoldDown {
public:
    FoldDown(const ChannelLayout& layout, std::size_t channels);

    Buffer operator()(const Buffer& block) const;

    /// What it does, for the user.
    const std::string& description() const noexcept { return description_; }

private:
    void set_for_field(ChannelLayout::Kind kind);
    void set_for_loudspeakers(const ChannelLayout& layout);

    std::vector<std::array<float, 2>> gains_; // of each channel, to the left and the right
    std::string description_;
};

} // namespace acousma
