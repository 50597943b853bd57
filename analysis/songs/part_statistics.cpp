#include "analysis/songs/part_statistics.hpp"

#include "analysis/localisation/image.hpp"
#include "analysis/separation/live_separator.hpp"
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

/// How the parts' `shares` of each cell fall on one direction's sound, in units of energy.
PartStatistics::Direction parts_within(const Buffer& sound, std::size_t window, const Table<float>& shares) {
    constexpr std::size_t moment = 21; // frames: half a second
    const SongSpectrogram heard(sound, window);
    const Table<float>& powers = heard.powers();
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

/// What was found in one excerpt, in units of energy.
struct HeardBlock {
    double whole = 0;
    std::array<Covariance, part_count> images{};
    std::vector<PartStatistics::Direction> directions{};
};

PartStatistics summary_of(const std::vector<HeardBlock>& excerpts) {
    double total = 1e-30;
    for (const HeardBlock& heard : excerpts)
        total += heard.whole;
    PartStatistics statistics{std::vector<PartStatistics::Direction>(excerpts.front().directions.size())};
    for (const HeardBlock& heard : excerpts) {
        // In a pause, whatever is left would seem to be much.
        const double whole = std::max(heard.whole, 0.1 * total / static_cast<double>(excerpts.size()));
        for (std::size_t k = 0; k < part_count; ++k) {
            statistics.images[k] += heard.images[k] * (1 / total);
            statistics.highest[k] = std::max(statistics.highest[k], heard.images[k].trace() / whole);
        }
        for (std::size_t d = 0; d < heard.directions.size(); ++d) {
            const PartStatistics::Direction& now = heard.directions[d];
            PartStatistics::Direction& sum = statistics.directions[d];
            for (std::size_t k = 0; k < part_count; ++k)
                sum.parts[k] += now.parts[k] / total;
            sum.crowding += now.crowding / total;
            if (now.parts[static_cast<std::size_t>(Part::lead)] > 0.15 * whole)
                sum.crowding_when_sung = std::max(sum.crowding_when_sung, now.crowding / whole);
        }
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

    // Enough of the rest to find its directions in, whatever the length and the rate.
    const std::size_t kept = std::clamp<std::size_t>((std::size_t{1} << 21) / (length + 1), 1, count);
    Buffer rest(2, kept * length);
    std::vector<HeardBlock> excerpts;
    for (std::size_t i = 0; i < count; ++i) {
        progress.report(static_cast<double>(i) / static_cast<double>(count));
        const std::size_t middle = (2 * i + 1) * recording.frames() / (2 * count);
        const auto start = static_cast<Frames>(
            std::min<std::size_t>(middle - std::min(middle, length / 2), recording.frames() - length));
        const Excerpt excerpt{without_cues(recording.read(start, length), found.directions.fault, rate)};
        const SongSpectrogram spectrogram(excerpt.sound, window);
        const SongFilter filter = network.filter_for(spectrogram.inputs());
        const Stems parts = spectrogram.filtered(filter);
        HeardBlock& heard = excerpts.emplace_back(HeardBlock{energy(excerpt.sound.samples())});
        std::ranges::transform(parts, heard.images.begin(), image_of);
        copy_frames(parts.back(), 0, rest, i * kept / count * length, length);
        const Stems stems = whole_stems(by_direction, excerpt, {});
        heard.directions.resize(stems.size());
        parallel_for(stems.size(), [&](std::size_t d) {
            heard.directions[d] = parts_within(stems[d], window, filter.shares);
        });
    }
    PartStatistics statistics = summary_of(excerpts);
    statistics.rest = clip_in_memory(std::move(rest), rate);
    return statistics;
}

} // namespace acousma
