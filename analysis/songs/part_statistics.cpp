#include "analysis/songs/part_statistics.hpp"

#include "analysis/localisation/image.hpp"
#include "analysis/separation/live_separator.hpp"
#include "analysis/songs/excerpt_summary.hpp"
#include "analysis/songs/song_spectrogram.hpp"
#include "audio/core/denormals.hpp"
#include "audio/core/parallel.hpp"
#include "audio/core/samples.hpp"

namespace acousma {
namespace {

constexpr Seconds excerpt_length{2.98}; // 128 frames: enough to tell what plays

std::size_t excerpt_count(const Clip& recording, Coverage coverage) {
    const auto all =
        static_cast<std::size_t>(std::max(1.0, std::round(recording.duration() / excerpt_length)));
    return std::min(all, coverage == Coverage::glance ? 6 : std::max<std::size_t>(20, all / 2));
}

void scale(PartStatistics::Direction& direction, double factor) {
    for (double& part : direction.parts)
        part *= factor;
    direction.crowding *= factor;
}

/// Applies the network's masks, `shares`, to the sound of one direction. Returns each part's energy and the
/// mask variance, both in units of energy.
PartStatistics::Direction parts_within(const Buffer& sound, std::size_t window, const Table<float>& shares) {
    constexpr std::size_t moment = 21; // frames: half a second
    const SongSpectrogram spectrogram(sound, window);
    const Table<float>& powers = spectrogram.powers();
    PartStatistics::Direction sums;
    double total = 1e-30;
    for (std::size_t first = 0; first < powers.rows(); first += moment) {
        PartStatistics::Shares means{};
        double power = 1e-30;
        for (std::size_t t = first; t < std::min(first + moment, powers.rows()); ++t)
            for (std::size_t i = 0; i < shares.columns(); ++i) {
                means[i % part_count] += shares[t][i] * powers[t][i / part_count];
                sums.crowding += square(shares[t][i]) * powers[t][i / part_count];
                power += powers[t][i / part_count] / part_count;
            }
        for (std::size_t k = 0; k < part_count; ++k) {
            sums.parts[k] += means[k];
            sums.crowding -= square(means[k]) / power;
        }
        total += power;
    }
    scale(sums, energy(sound.samples()) / total);
    return sums;
}

/// `directions` are [excerpt][direction], in units of energy.
PartStatistics statistics_of(const ExcerptSummary& summary,
                             const Table<PartStatistics::Direction>& directions) {
    PartStatistics statistics{std::vector<PartStatistics::Direction>(directions.columns())};
    std::ranges::copy(summary.images, statistics.images.begin());
    std::ranges::copy(summary.highest, statistics.highest.begin());
    for (std::size_t i = 0; i < directions.rows(); ++i)
        for (std::size_t d = 0; d < directions.columns(); ++d) {
            const PartStatistics::Direction& now = directions[i][d];
            PartStatistics::Direction& sum = statistics.directions[d];
            for (std::size_t k = 0; k < part_count; ++k)
                sum.parts[k] += now.parts[k] / summary.total_energy;
            sum.crowding += now.crowding / summary.total_energy;
            const double reference = summary.reference_energies[i];
            if (now.parts[static_cast<std::size_t>(Part::lead)] > 0.15 * reference)
                sum.crowding_when_sung = std::max(sum.crowding_when_sung, now.crowding / reference);
        }
    return statistics;
}

} // namespace

PartStatistics measure_parts(const Clip& recording, const Localisation& found, const SongNetwork& network,
                             Coverage coverage, const Progress& progress) {
    const FlushDenormals flush;
    const int rate = recording.rate();
    const std::size_t window = SongSpectrogram::window_for(rate);
    const std::size_t count = excerpt_count(recording, coverage);
    const std::size_t length = std::min(recording.frames(), frames_in(excerpt_length, rate));
    Directions faultless = found.directions;
    faultless.fault = {};
    const LiveSeparator by_direction(faultless, rate);

    // Keep enough of the rest to locate its sources, with a bound on memory at any length and rate.
    const std::size_t kept = std::clamp<std::size_t>((std::size_t{1} << 21) / (length + 1), 1, count);
    Buffer rest(2, kept * length);
    std::vector<double> energies(count);
    Table<Covariance> images(count, part_count);
    Table<PartStatistics::Direction> directions(count, by_direction.entities());
    const auto measure = [&](std::size_t i) {
        const std::size_t middle = (2 * i + 1) * recording.frames() / (2 * count);
        const auto start = static_cast<Frames>(
            std::min<std::size_t>(middle - std::min(middle, length / 2), recording.frames() - length));
        const Excerpt excerpt{without_cues(recording.read(start, length), found.directions.fault, rate)};
        const SongSpectrogram spectrogram(excerpt.sound, window);
        const SongFilter filter = network.filter_for(spectrogram.inputs());
        const Stems parts = spectrogram.filtered(filter);
        energies[i] = energy(excerpt.sound.samples());
        std::ranges::transform(parts, images[i].begin(), image_of);
        if (const std::size_t slot = i * kept / count; slot != (i + 1) * kept / count)
            copy_frames(parts.back(), 0, rest, slot * length, length);
        const Stems stems = whole_stems(by_direction, excerpt, {});
        parallel_for(stems.size(), [&](std::size_t d) {
            directions[i][d] = parts_within(stems[d], window, filter.shares);
        });
    };
    constexpr std::size_t most_at_once = 4; // bounds memory
    progress.report(0);
    parallel_in_order(count, count >= thread_count() ? most_at_once : 1, count, measure, [&](std::size_t i) {
        progress.report(static_cast<double>(i + 1) / static_cast<double>(count));
    });
    PartStatistics statistics = statistics_of({energies, images}, directions);
    statistics.rest = clip_in_memory(std::move(rest), rate);
    return statistics;
}

} // namespace acousma
