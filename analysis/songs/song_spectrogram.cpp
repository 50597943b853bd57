#include "analysis/songs/song_spectrogram.hpp"

#include "audio/core/parallel.hpp"
#include "audio/core/samples.hpp"
#include "audio/spectrum/stft.hpp"
#include "spatial/geometry/stereo.hpp"

#include <numeric>

namespace acousma {
namespace {

constexpr float floor_share = 1e-7F; // of the mean power: no bin counts as quieter

/// The first bin of each cell, and the end of the last.
constexpr auto cell_edges = [] {
    std::array<std::size_t, song_cell_count + 1> edges{};
    for (std::size_t c = 0; c < song_cell_count; ++c)
        edges[c + 1] = edges[c] + (c < 256 ? 1 : c < 320 ? 3 : c < 352 ? 10 : 24);
    return edges;
}();

float bins_in(std::size_t cell) {
    return static_cast<float>(cell_edges[cell + 1] - cell_edges[cell]);
}

/// The sum of `term` over a cell's bins. At a low rate there are only `bins`, and the top cells are empty.
template <class Term>
auto sum_over(std::size_t cell, std::size_t bins, const Term& term) {
    decltype(term(0)) sum{};
    for (std::size_t bin = cell_edges[cell]; bin < std::min(cell_edges[cell + 1], bins); ++bin)
        sum += term(bin);
    return sum;
}

bool has_small_factors(std::size_t number) {
    for (const std::size_t factor : {2, 3, 5, 7, 11})
        while (number % factor == 0)
            number /= factor;
    return number == 1;
}

std::vector<float> power_of_frames(const Table<float>& powers) {
    std::vector<float> sums(powers.rows());
    for (std::size_t t = 0; t < sums.size(); ++t)
        sums[t] = static_cast<float>(std::reduce(powers[t].begin(), powers[t].end(), 0.0));
    return sums;
}

/// Each frame's weight in a mean over time. Silence gets none: the network was fitted to music that goes on,
/// and beside silent frames every cell would seem louder than usual.
std::vector<float> weights_of_frames(std::vector<float> powers) {
    constexpr float silence = 1e-4F; // of the loudest frame's power
    const float knee = silence * std::ranges::max(powers) + 1e-20F;
    for (float& power : powers)
        power = power / (power + knee) + 1e-20F;
    const float total = std::reduce(powers.begin(), powers.end());
    for (float& weight : powers)
        weight /= total;
    return powers;
}

/// The inputs of a cell, in their order.
struct Inputs {
    float level;
    float mid_change; // from the cell's mean over time
    float side_change;
    float loudness;
    float width;
    float pan;
    // Features from the phase, which magnitudes do not resolve: a partial's exact frequency, the time of a
    // transient within the frame, and the slope of the frequency.
    Complex frequency;
    Complex moment;
    Complex glide;

    void store(std::span<float> to) const {
        std::ranges::copy(std::array{0.3F * level + 1, 0.5F * mid_change, 0.3F * side_change, loudness,
                                     3 * width - 0.5F, 4 * pan, frequency.real(), frequency.imag(),
                                     moment.real(), moment.imag(), glide.real(), glide.imag()},
                          to.begin());
    }
};

using LowBins = std::array<Complex, song_low_bins>;

/// The neighbours that each low bin of frame `t` is filtered over (deep filtering). A real gain alone cannot
/// separate a kick drum from the bass note under it. Adjacent bins allow a gain that varies within the frame,
/// and earlier and later frames predict how a steady partial continues through it.
std::array<LowBins, song_neighbours> neighbours_in(const Table<Complex>& mid, Frames t) {
    const auto at = [&](Frames frame, Frames bin) {
        return frame >= 0 && frame < static_cast<Frames>(mid.rows()) && bin >= 0 ? mid[frame][bin] : 0;
    };
    const auto carried = [&](Frames step, Frames bin) {
        Complex turn;
        for (const Frames near : {bin - 1, bin, bin + 1})
            turn += at(t + step, near) * std::conj(at(t + 2 * step, near));
        return at(t + step, bin) * turn / (std::sqrt(std::norm(turn)) + 1e-15F);
    };
    constexpr Complex i{0, 1};
    std::array<LowBins, song_neighbours> around{};
    for (Frames bin = 0; bin < static_cast<Frames>(song_low_bins); ++bin) {
        const Complex below = at(t, bin - 1);
        const Complex above = at(t, bin + 1);
        std::size_t n = 0;
        for (const Complex value : {i * at(t, bin), below + above, i * (below - above), below - above,
                                    carried(-2, bin), carried(2, bin), carried(-4, bin), carried(4, bin)})
            around[n++][bin] = value;
    }
    return around;
}

} // namespace

std::size_t SongSpectrogram::window_for(int rate, double stretch) {
    constexpr double hop_seconds = 0.024;
    const auto wanted = static_cast<std::size_t>(std::lround(hop_seconds * stretch * rate / 2));
    for (std::size_t off = 0;; ++off)
        for (const std::size_t half_hop : {wanted + off, wanted - off})
            if (has_small_factors(half_hop))
                return 2 * half_hop * Stft::overlap;
}

SongSpectrogram::SongSpectrogram(const Buffer& stereo, std::size_t window, Degrees axis)
    : length_(stereo.frames()), window_(window), level_(peak(stereo.samples()) + 1e-20F) {
    const auto [left, right] = pan_gains(axis);
    axis_ = {static_cast<float>(left), static_cast<float>(right)};
    const std::size_t frames = Stft(window).frame_count(length_);
    powers_ = Table<float>(frames, 2 * song_cell_count);
    parallel_for(2, [&](std::size_t side) {
        std::vector<float> signal(length_);
        add_scaled(stereo[0], axis_[side] / level_, signal);
        add_scaled(stereo[1], (side == 0 ? axis_[1] : -axis_[0]) / level_, signal);
        Stft stft(window);
        spectra_[side] = Table<Complex>(frames, stft.bins());
        for (std::size_t t = 0; t < frames; ++t)
            std::ranges::copy(stft.analyse(signal, stft.frame_start(t)), spectra_[side][t].begin());
    });
    parallel_for(frames, [&](std::size_t t) {
        for (std::size_t i = 0; i < powers_.columns(); ++i)
            powers_[t][i] = sum_over(i / 2, spectra_[0].columns(),
                                     [&](std::size_t bin) { return std::norm(spectra_[i % 2][t][bin]); });
    });
}

Table<float> SongSpectrogram::inputs() const {
    const std::size_t frames = powers_.rows();
    const std::size_t bins = spectra_[0].columns();
    const std::vector<float> frame_powers = power_of_frames(powers_);
    const std::vector<float> weights = weights_of_frames(frame_powers);
    const auto level = static_cast<float>(
        std::inner_product(weights.begin(), weights.end(), frame_powers.begin(), 0.0) / song_cell_count +
        1e-10);
    const auto floor_of = [&](std::size_t c) { return floor_share * level * bins_in(c); };
    const auto mid_power = [&](std::size_t t, std::size_t c) { return powers_[t][2 * c] + floor_of(c); };

    Table<float> logs(frames, 2 * song_cell_count);
    Table<Complex> frequencies(frames + 1, song_cell_count); // one frame late, after a frame of zeros
    parallel_for(frames, [&](std::size_t t) {
        for (std::size_t i = 0; i < logs.columns(); ++i)
            logs[t][i] = std::log(powers_[t][i] / (bins_in(i / 2) * level) + floor_share);
        // In one hop, a bin's own frequency advances by so many quarter turns.
        constexpr std::array<Complex, Stft::overlap> steady{{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}};
        const auto advance = [&](std::size_t bin) {
            return spectra_[0][t][bin] * std::conj(spectra_[0][t - 1][bin] * steady[bin % steady.size()]);
        };
        for (std::size_t c = 0; c < song_cell_count && t > 0; ++c)
            frequencies[t + 1][c] =
                sum_over(c, bins, advance) /
                (std::sqrt(mid_power(t, c)) * std::sqrt(mid_power(t - 1, c) + floor_of(c)));
    });
    std::vector<float> means(logs.columns());
    for (std::size_t t = 0; t < frames; ++t)
        add_scaled(logs[t], weights[t], means);

    Table<float> inputs(frames, song_cell_count * song_input_count);
    parallel_for(frames, [&](std::size_t t) {
        const auto mid = spectra_[0][t];
        const auto cross = [&](std::size_t bin) {
            return (mid[bin] * std::conj(spectra_[1][t][bin])).real();
        };
        const auto step = [&](std::size_t bin) { return bin > 0 ? -mid[bin] * std::conj(mid[bin - 1]) : 0; };
        for (std::size_t c = 0; c < song_cell_count; ++c) {
            const float both = mid_power(t, c) + powers_[t][2 * c + 1] + floor_of(c);
            const float below = c > 0 ? mid_power(t, c - 1) / bins_in(c - 1) * bins_in(c) : 0;
            const Complex moment =
                sum_over(c, bins, step) / (std::sqrt(mid_power(t, c)) * std::sqrt(below + floor_of(c)));
            const Inputs cell{.level = logs[t][2 * c],
                              .mid_change = logs[t][2 * c] - means[2 * c],
                              .side_change = logs[t][2 * c + 1] - means[2 * c + 1],
                              .loudness = std::exp(0.2F * logs[t][2 * c]),
                              .width = std::sqrt(powers_[t][2 * c + 1] / both),
                              .pan = sum_over(c, bins, cross) / both,
                              .frequency = frequencies[t + 1][c],
                              .moment = moment / std::max(std::sqrt(std::norm(moment)), 1.0F),
                              .glide = frequencies[t + 1][c] * std::conj(frequencies[t][c])};
            cell.store(inputs[t].subspan(c * song_input_count));
        }
    });
    return inputs;
}

Table<PartsOfBin> SongSpectrogram::low_parts(const SongFilter& filter) const {
    constexpr std::size_t cells = 320; // above them is too little energy to be worth the time
    Table<PartsOfBin> parts(powers_.rows(), std::min(cell_edges[cells], spectra_[0].columns()));
    parallel_for(parts.rows(), [&](std::size_t t) {
        for (std::size_t c = 0; c < cells; ++c)
            for (std::size_t bin = cell_edges[c]; bin < std::min(cell_edges[c + 1], parts.columns()); ++bin)
                for (std::size_t k = 0; k < part_count; ++k) {
                    parts[t][bin].mid[k] = filter.shares[t][2 * c * part_count + k] * spectra_[0][t][bin];
                    parts[t][bin].side[k] =
                        filter.shares[t][(2 * c + 1) * part_count + k] * spectra_[1][t][bin];
                }
        const auto around = neighbours_in(spectra_[0], static_cast<Frames>(t));
        for (std::size_t bin = 0; bin < song_low_bins; ++bin) {
            const auto shares = filter.shares[t].subspan(2 * bin * part_count, part_count);
            std::array<Complex, part_count> taken{};
            Complex given_up;
            for (std::size_t k = 0; k < part_count; ++k) {
                for (std::size_t n = 0; n < song_neighbours; ++n)
                    taken[k] += filter.taps[t][(bin * part_count + k) * song_neighbours + n] * around[n][bin];
                given_up += shares[k] * taken[k];
            }
            for (std::size_t k = 0; k < part_count; ++k)
                parts[t][bin].mid[k] += shares[k] * (taken[k] - given_up);
        }
    });
    return parts;
}

Stems SongSpectrogram::filtered(const SongFilter& filter, const Table<PartsOfBin>& lows) const {
    const auto signal_of = [&](std::size_t part, std::size_t side) {
        std::vector<float> signal(length_);
        Stft stft(window_);
        const auto spectrum = stft.spectrum();
        for (std::size_t t = 0; t < powers_.rows(); ++t) {
            for (std::size_t c = 0; c < song_cell_count; ++c) { // what is above the top cell goes with it
                const std::size_t end = c + 1 < song_cell_count ? cell_edges[c + 1] : spectrum.size();
                const float share = filter.shares[t][(2 * c + side) * part_count + part];
                for (std::size_t bin = std::max(cell_edges[c], lows.columns());
                     bin < std::min(end, spectrum.size()); ++bin)
                    spectrum[bin] = share * spectra_[side][t][bin];
            }
            for (std::size_t bin = 0; bin < lows.columns(); ++bin)
                spectrum[bin] = (side == 0 ? lows[t][bin].mid : lows[t][bin].side)[part];
            stft.add_to(signal, stft.frame_start(t));
        }
        return signal;
    };
    Stems stems = silent_stems(part_count, length_);
    parallel_for(part_count, [&](std::size_t part) {
        for (std::size_t side = 0; side < 2; ++side) {
            const std::vector<float> signal = signal_of(part, side);
            add_scaled(signal, axis_[side] * level_, stems[part][0]);
            add_scaled(signal, (side == 0 ? axis_[1] : -axis_[0]) * level_, stems[part][1]);
        }
    });
    return stems;
}

} // namespace acousma
