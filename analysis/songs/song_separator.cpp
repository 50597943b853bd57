#include "analysis/songs/song_separator.hpp"

#include "analysis/localisation/image.hpp"
#include "analysis/songs/network_pass.hpp"
#include "audio/core/parallel.hpp"
#include "audio/core/samples.hpp"
#include "audio/spectrum/stft.hpp"

namespace acousma {
namespace {

/// The network is run on each block several times, with windows of these relative lengths. The errors of the
/// runs differ, so their mean is better than any one.
constexpr std::array stretches{1.0, 1.2};

/// About five seconds, since the network works best near the length that it was fitted to. At very high rates
/// it is shorter, to bound memory.
std::size_t longest_song_block(std::size_t hop) {
    return std::clamp(std::size_t{1} << 20, 80 * hop, 208 * hop);
}

constexpr std::size_t context_hops = 10; // of context on either side of what is kept
constexpr std::size_t spare_hops = 100;  // of further context, which may replace silence

struct Passage {
    std::size_t first;
    std::size_t end;
};

/// The part of an excerpt that the network is given. Silence at one end of the block is replaced by as much
/// more context at the other end, because the network does worse on a short passage.
Passage passage_for_network(const Excerpt& excerpt, std::size_t hop) {
    const std::size_t margin = context_hops * hop;
    const std::size_t frames = excerpt.sound.frames();
    const Passage usual{excerpt.first_kept - std::min(excerpt.first_kept, margin),
                        std::min(excerpt.first_kept + excerpt.kept + margin, frames)};
    const auto loudest = [&](std::size_t first, std::size_t count) {
        return std::max(peak(excerpt.sound[0].subspan(first, count)),
                        peak(excerpt.sound[1].subspan(first, count)));
    };
    const float silence = 1e-3F * loudest(usual.first, usual.end - usual.first);
    Passage sounding = usual;
    while (sounding.first + hop < sounding.end && loudest(sounding.first, hop) <= silence)
        sounding.first += hop;
    while (sounding.first + hop < sounding.end && loudest(sounding.end - hop, hop) <= silence)
        sounding.end -= hop;
    const std::size_t late = sounding.first - usual.first;
    const std::size_t early = usual.end - sounding.end;
    return {late > 0 ? sounding.first : sounding.first - std::min(sounding.first, early),
            early > 0 ? sounding.end : std::min(sounding.end + late, frames)};
}

} // namespace

Separator::Blocking SongSeparator::blocking(Frames recording_length) const {
    const std::size_t hop = SongSpectrogram::window_for(rate_) / Stft::overlap;
    return {.length = even_block_length(recording_length, longest_song_block(hop), 80 * hop),
            .fade = 25 * hop,
            .before = (context_hops + spare_hops) * hop,
            .after = (context_hops + spare_hops) * hop,
            .parallel_inside = true};
}

Stems SongSeparator::split(const Excerpt& excerpt, const Progress& progress) const {
    Stems mean = silent_stems(part_count, excerpt.sound.frames());
    const std::size_t hop = SongSpectrogram::window_for(rate_) / Stft::overlap;
    const Blocking own = blocking(static_cast<Frames>(longest_song_block(hop)));
    if (excerpt.kept > own.length + own.fade + 2 * context_hops * hop) { // another separator's block
        std::size_t done = 0;
        const auto gather = [&](const Stems& stems, std::size_t count) {
            for (std::size_t k = 0; k < part_count; ++k)
                copy_frames(stems[k], 0, mean[k], done, count);
            done += count;
        };
        separate(*clip_in_memory(excerpt.sound, rate_), *this, gather, progress);
        return mean;
    }
    const auto [first, end] = passage_for_network(excerpt, hop);
    Buffer sound(2, end - first);
    copy_frames(without_cues(excerpt.sound, cues_, rate_), first, sound, 0, sound.frames());
    std::array<Stems, stretches.size()> views;
    const auto run = [&](std::size_t view) {
        views[view] =
            parts_in_one_pass({sound, SongSpectrogram::window_for(rate_, stretches[view]), axis_}, *model_);
    };
    // With a view to each core, none waits at the end of every layer.
    const std::size_t workers = thread_count() <= views.size() ? views.size() : 1;
    parallel_in_order(views.size(), workers, views.size(), run, [&, start = first](std::size_t view) {
        const Stems stems = std::move(views[view]);
        for (std::size_t k = 0; k < part_count; ++k)
            for (std::size_t c = 0; c < 2; ++c)
                add_scaled(stems[k][c], 1.0F / stretches.size(), mean[k][c].subspan(start));
    });
    progress.report(1);
    for (Buffer& stem : mean)
        stem = with_cues(std::move(stem), cues_, rate_);
    return mean;
}

} // namespace acousma
