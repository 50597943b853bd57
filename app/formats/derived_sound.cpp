#include "app/formats/derived_sound.hpp"

#include "app/formats/stem_files.hpp"
#include "audio/core/computed_clip.hpp"
#include "audio/files/file_headers.hpp"

#include <numeric>

namespace acousma {
namespace {

/// Sorts the roles, with unnamed ones last, and the channels with them.
SharedClip in_wave_order(const SharedClip& sound, std::vector<SpeakerRole>& roles) {
    const auto rank = [](SpeakerRole role) { return static_cast<std::uint32_t>(role) - 1; };
    if (std::ranges::is_sorted(roles, {}, rank))
        return sound;
    std::vector<std::size_t> order(roles.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](std::size_t c) { return rank(roles[c]); });
    std::ranges::sort(roles, {}, rank);
    return computed_clip(sound->rate(), sound->channels(), sound->frames(),
                         [sound, order](Frames start, std::size_t count) {
                             const Buffer block = sound->read(start, count);
                             Buffer sorted(block.channels(), count);
                             for (std::size_t c = 0; c < order.size(); ++c)
                                 std::ranges::copy(block[order[c]], sorted[c].begin());
                             return sorted;
                         });
}

std::string comment_for(ChannelLayout::Kind kind, std::size_t channels) {
    if (kind == ChannelLayout::Kind::ambix)
        return ambix_comment(channels);
    return kind == ChannelLayout::Kind::furse_malham ? "Furse-Malham B-format" : "";
}

} // namespace

Decibels write_derived_sound(const std::filesystem::path& file, SharedClip sound, const Tags& tags,
                             const ChannelLayout& layout) {
    sound = at_rate(sound, writable_rate(file, sound->rate()));
    SoundFormat format{.rate = sound->rate(),
                       .channels = sound->channels(),
                       .frames = sound->frames(),
                       .roles = layout.roles,
                       .comment = comment_for(layout.kind, sound->channels())};
    sound = in_wave_order(sound, format.roles);
    TaggedWriter writer(file, format, tags);
    if (layout.kind == ChannelLayout::Kind::furse_malham)
        writer.mark_b_format();
    const Decibels gain = write_within_full_scale(writer, *sound);
    writer.commit();
    return gain;
}

} // namespace acousma
