#include "app/scene/channel_format.hpp"

#include <algorithm>
#include <bit>

namespace acousma {
namespace {

/// After ITU-R BS.2051, for each bit of a WAVE channel mask.
constexpr auto role_directions = std::to_array<Direction>({{{30}},
                                                           {{-30}},
                                                           {{0}},
                                                           {{15}},
                                                           {{135}},
                                                           {{-135}},
                                                           {{15}},
                                                           {{-15}},
                                                           {{180}},
                                                           {{90}},
                                                           {{-90}},
                                                           {{0}, {90}},
                                                           {{45}, {30}},
                                                           {{0}, {30}},
                                                           {{-45}, {30}},
                                                           {{135}, {30}},
                                                           {{180}, {30}},
                                                           {{-135}, {30}}});

/// A lone pair of surrounds is that of 5.1, whether the file calls it side or back.
Layout layout_of_roles(std::vector<SpeakerRole> roles) {
    using enum SpeakerRole;
    if (std::ranges::count(roles, back_left) == 0) {
        std::ranges::replace(roles, side_left, back_left);
        std::ranges::replace(roles, side_right, back_right);
    }
    if (const auto preset = std::ranges::find(preset_layouts(), roles, &Layout::channel_roles);
        preset != preset_layouts().end())
        return *preset;
    Layout layout{"As its file says", {}, 0};
    for (const SpeakerRole role : roles) {
        auto [azimuth, elevation] = role_directions.at(std::countr_zero(static_cast<std::uint32_t>(role)));
        if ((role == back_left || role == back_right) && std::ranges::count(roles, side_left) == 0)
            azimuth = {role == back_left ? 110.0 : -110.0};
        layout.speakers.push_back({.channel = layout.speakers.size() + 1,
                                   .position = {azimuth, elevation, {2}},
                                   .subwoofer = role == low_frequency,
                                   .role = role});
    }
    return layout;
}

/// The role that BS.775 folds down in the same way.
SpeakerRole nearest_role(const Speaker& speaker) {
    using enum SpeakerRole;
    const Degrees azimuth = wrapped(speaker.position.azimuth);
    if (speaker.subwoofer)
        return low_frequency;
    if (std::abs(speaker.position.direction().unit().y) < 0.05)
        return centre;
    if (abs(azimuth) <= Degrees{45} && speaker.position.elevation < Degrees{15})
        return azimuth > Degrees{0} ? left : right;
    return azimuth > Degrees{0} ? side_left : side_right;
}

} // namespace

std::string ChannelFormat::name() const {
    return kind == Kind::ambix ? "ambix" : kind == Kind::furse_malham ? "fuma" : layout.name;
}

bool ChannelFormat::fits(std::size_t channels) const {
    return kind == Kind::loudspeakers ? layout.channels() == channels : !field_channels(channels).empty();
}

std::vector<FieldChannel> ChannelFormat::field_channels(std::size_t channels) const {
    if (kind == Kind::loudspeakers)
        return {};
    return kind == Kind::ambix ? ambix_channels(channels) : furse_malham_channels(channels);
}

std::optional<ChannelFormat> format_named(const std::string& name) {
    if (name == "ambix" || name == "fuma")
        return ChannelFormat{name == "ambix" ? ChannelFormat::Kind::ambix
                                             : ChannelFormat::Kind::furse_malham};
    const std::optional<Layout> preset = preset_layout(name);
    return preset ? std::optional(ChannelFormat{.layout = *preset}) : std::nullopt;
}

std::optional<ChannelFormat> declared_format(const ChannelLayout& declared, std::size_t channels) {
    constexpr std::uint32_t first_eight = 0xFF; // what libsndfile writes for any eight channels
    const auto has_place = [](SpeakerRole role) {
        return std::countr_zero(static_cast<std::uint32_t>(role)) < std::ssize(role_directions);
    };
    std::optional<ChannelFormat> format;
    if (declared.is_ambisonic())
        format = format_named(declared.kind == ChannelLayout::Kind::ambix ? "ambix" : "fuma");
    else if (!declared.roles.empty() && std::ranges::all_of(declared.roles, has_place) &&
             mask_of(declared.roles) != first_eight)
        format = ChannelFormat{.layout = layout_of_roles(declared.roles)};
    return format && format->fits(channels) ? format : std::nullopt;
}

std::vector<ChannelFormat> formats_for(std::size_t channels) {
    const std::string count = std::to_string(channels);
    std::vector<ChannelFormat> formats;
    if (const auto usual = declared_format(layout_of_mask(usual_mask(channels), channels), channels)) {
        formats.push_back(*usual);
        if (!preset_layout(usual->name()))
            formats.back().layout.name = "Surround, in the order of WAV";
    }
    const std::string ring = (preset_layout("ring" + count) ? "ring" : "ring:") + count;
    for (const std::string& name : {"pairs:" + count, ring, std::string("ambix"), std::string("fuma")})
        if (const auto format = format_named(name); format && format->fits(channels))
            formats.push_back(*format);
    if (channels == 8) // a file of 7.1 says so, and the eight channels of a concert piece do not
        std::rotate(formats.begin(), formats.begin() + 1, formats.end());
    if (channels > 8 && channels != 16) // a square count is no accident
        std::ranges::stable_sort(formats, std::greater(),
                                 [](const ChannelFormat& format) { return format.name() == "ambix"; });
    return formats;
}

ChannelFormat likeliest_format(const ChannelLayout& declared, std::size_t channels) {
    if (const auto format = declared_format(declared, channels))
        return *format;
    std::vector<ChannelFormat> formats = formats_for(channels);
    if (declared.kind == ChannelLayout::Kind::unassigned)
        std::erase_if(formats,
                      [](const ChannelFormat& format) { return !format.layout.channel_roles().empty(); });
    formats.front().guessed = true;
    return formats.front();
}

FoldDown fold_down_of(const ChannelFormat& format, std::size_t channels) {
    using Declared = ChannelLayout::Kind;
    if (format.kind != ChannelFormat::Kind::loudspeakers)
        return {{format.kind == ChannelFormat::Kind::ambix ? Declared::ambix : Declared::furse_malham},
                channels};
    ChannelLayout layout{Declared::loudspeakers, std::vector(channels, SpeakerRole::centre)};
    for (const Speaker& speaker : format.layout.speakers)
        layout.roles[speaker.channel - 1] = nearest_role(speaker);
    return {layout, channels};
}

} // namespace acousma
