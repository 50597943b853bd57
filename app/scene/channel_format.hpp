#pragma once

#include "audio/files/channel_layout.hpp"
#include "spatial/geometry/field_channels.hpp"
#include "spatial/layout/layout.hpp"

namespace acousma {

/// What the channels of a multichannel source are.
struct ChannelFormat {
    enum class Kind { loudspeakers, ambix, furse_malham };

    Kind kind = Kind::loudspeakers;
    Layout layout{};      ///< for `loudspeakers`; its channels are those of the sound
    bool guessed = false; ///< neither the file nor the user has said so. This is not saved.

    friend bool operator==(const ChannelFormat&, const ChannelFormat&) = default;

    /// "ambix", "fuma", or the layout's.
    std::string name() const;
    bool fits(std::size_t channels) const;

    /// Of a sound that it fits; none for `loudspeakers`.
    std::vector<FieldChannel> field_channels(std::size_t channels) const;
};

/// In place of a format's name: the sound is folded down to stereo as it is read.
inline constexpr const char* folded_word = "folded";

/// "ambix", "fuma" or a preset.
std::optional<ChannelFormat> format_named(const std::string& name);

/// Nothing if the file does not tell, or tells what cannot be played.
std::optional<ChannelFormat> declared_format(const ChannelLayout& declared, std::size_t channels);

/// Those with a name that fit, the likeliest first. There is at least one for 1 to `most_speakers`.
std::vector<ChannelFormat> formats_for(std::size_t channels);

/// The declared one, or else a guess.
ChannelFormat likeliest_format(const ChannelLayout& declared, std::size_t channels);

/// Makes stereo of a sound that the format fits.
FoldDown fold_down_of(const ChannelFormat& format, std::size_t channels);

} // namespace acousma
