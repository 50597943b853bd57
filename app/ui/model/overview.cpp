#include "app/ui/model/overview.hpp"

#include "analysis/localisation/survey.hpp"
#include "audio/core/samples.hpp"
#include "audio/spectrum/stft.hpp"

namespace acousma {
namespace {

void draw_column(const Clip& clip, std::size_t column, Stft& stft, Overview& overview) {
    const auto edge = [&](std::size_t c) {
        return clip.frames() * static_cast<Frames>(c) / static_cast<Frames>(Overview::columns);
    };
    const std::size_t length = std::max<Frames>(edge(column + 1) - edge(column), 1);
    const Buffer sound =
        clip.read(edge(column) - static_cast<Frames>(stft.window() / 2), length + stft.window());
    const double hz_per_bin = clip.rate() / static_cast<double>(stft.window());
    const auto bin_of = [&](std::size_t row) {
        const double hz = Overview::lowest_hz * std::pow(Overview::highest_hz / Overview::lowest_hz,
                                                         static_cast<double>(row) / Overview::rows);
        return static_cast<std::size_t>(std::lround(hz / hz_per_bin));
    };
    const float scale = square(4 / static_cast<float>(stft.window()));
    for (std::size_t c = 0; c < sound.channels(); ++c) {
        const auto spectrum = stft.analyse(sound[c], static_cast<Frames>(length / 2));
        for (std::size_t row = 0; row < Overview::rows; ++row) {
            const std::size_t first = bin_of(row);
            const std::size_t end = std::min(std::max(bin_of(row + 1), first + 1), spectrum.size());
            for (std::size_t bin = first; bin < end; ++bin)
                overview.powers[column * Overview::rows + row] += scale * std::norm(spectrum[bin]);
        }
    }
    constexpr std::size_t slices = 32; // for zooming
    for (std::size_t slice = 0; slice < slices; ++slice) {
        const std::size_t first = length * slice / slices;
        const std::size_t count = std::max<std::size_t>(length * (slice + 1) / slices - first, 1);
        double total = 0;
        for (std::size_t c = 0; c < sound.channels(); ++c)
            total += energy(sound[c].subspan(stft.window() / 2 + first, count));
        overview.energies.push_back(overview.energies.back() + total / static_cast<double>(count));
    }
}

} // namespace

float Overview::level(Seconds from, Seconds to) const {
    if (to <= Seconds{0} || from >= duration)
        return 0;
    const auto slices = static_cast<double>(energies.size() - 1);
    const auto first = static_cast<std::size_t>(std::clamp(slices * (from / duration), 0.0, slices - 1));
    const std::size_t end =
        std::max(static_cast<std::size_t>(std::min(slices * (to / duration), slices)), first + 1);
    return static_cast<float>(
        std::sqrt((energies[end] - energies[first]) / static_cast<double>(end - first)));
}

std::vector<Overview> overviews_of(std::span<const SharedClip> clips, const Progress& progress) {
    std::vector<Overview> overviews;
    std::vector<Stft> transforms;
    for (const SharedClip& clip : clips) {
        overviews.push_back({clip->duration()});
        transforms.emplace_back(standard_window(clip->rate()));
    }
    for (std::size_t column = 0; column < Overview::columns; ++column) {
        for (std::size_t i = 0; i < clips.size(); ++i)
            draw_column(*clips[i], column, transforms[i], overviews[i]);
        progress.report(static_cast<double>(column) / Overview::columns);
    }
    return overviews;
}

} // namespace acousma
