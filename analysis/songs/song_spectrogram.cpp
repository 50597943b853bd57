#include "analysis/songs/song_spectrogram.hpp"

#include "analysis/songs/four_complex.hpp"
#include "audio/core/fast_math.hpp"
#include "audio/core/parallel.hpp"
#include "audio/core/samples.hpp"
#include "audio/core/vectorised.hpp"
#include "audio/spectrum/stft.hpp"
#include "spatial/geometry/stereo.hpp"

#include <numeric>

namespace acousma {
namespace {

constexpr float floor_share = 1e-7F; // of the mean power: no bin counts as quieter

/// The cells come in groups: where each group ends, and the bins in each of its cells.
constexpr std::array<std::array<std::size_t, 2>, 4> cell_widths{
    {{256, 1}, {320, 3}, {352, 10}, {song_cell_count, 24}}};

/// The first bin of each cell, and the end of the last.
constexpr auto cell_edges = [] {
    std::array<std::size_t, song_cell_count + 1> edges{};
    for (std::size_t c = 0; const auto& [end, width] : cell_widths)
        for (; c < end; ++c)
            edges[c + 1] = edges[c] + width;
    return edges;
}();

constexpr std::size_t cell_bins = cell_edges.back();

using Cells = std::array<float, song_cell_count>;

constexpr Cells bins_in = [] {
    Cells counts{};
    for (std::size_t c = 0; c < song_cell_count; ++c)
        counts[c] = static_cast<float>(cell_edges[c + 1] - cell_edges[c]);
    return counts;
}();

/// The sums of `term` over each cell's bins, from bin `first`. At a low rate there are only `bins`, and the
/// top cells are empty.
template <class Term>
[[gnu::always_inline]] inline Cells sums_over_cells(std::size_t first, std::size_t bins, const Term& term) {
    std::array<float, cell_bins> terms{};
    for (std::size_t bin = first, end = std::min(bins, cell_bins); bin < end; ++bin)
        terms[bin] = term(bin);
    Cells sums;
    std::size_t c = 0;
    std::size_t bin = 0;
#pragma GCC unroll 4
    for (const auto& [end, width] : cell_widths)
        for (; c < end; ++c, bin += width)
            sums[c] = std::reduce(&terms[bin], &terms[bin] + width);
    return sums;
}

/// For each cell, the real and the imaginary part.
using ComplexCells = std::array<Cells, 2>;

/// The real part of the sums of a conj(b) over each cell's bins. If `b` is a bin shorter, each bin of `a`
/// meets the one below it.
ACOUSMA_VECTORISED Cells real_products(std::span<const Complex> a, std::span<const Complex> b) {
    const std::size_t first = a.size() - b.size();
    return sums_over_cells(first, a.size(), [&](std::size_t bin) {
        return a[bin].real() * b[bin - first].real() + a[bin].imag() * b[bin - first].imag();
    });
}

ACOUSMA_VECTORISED Cells imaginary_products(std::span<const Complex> a, std::span<const Complex> b) {
    const std::size_t first = a.size() - b.size();
    return sums_over_cells(first, a.size(), [&](std::size_t bin) {
        return a[bin].imag() * b[bin - first].real() - a[bin].real() * b[bin - first].imag();
    });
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

/// What the inputs need to know of one frame, besides its spectra.
struct FrameMeasures {
    Cells mid_power; // with the floor
    Cells side_power;
    Cells mid_log;
    Cells side_log;
    ComplexCells frequency{}; // how far each cell's phase has advanced beyond its bins' own
};

/// `powers` are [cell, mid or side], and `level` is the mean power of a cell.
ACOUSMA_VECTORISED void measure_powers(std::span<const float> powers, float level, FrameMeasures& frame) {
    for (std::size_t c = 0; c < song_cell_count; ++c) {
        frame.mid_power[c] = powers[2 * c] + floor_share * level * bins_in[c];
        frame.side_power[c] = powers[2 * c + 1];
        frame.mid_log[c] = fast_log(powers[2 * c] / (bins_in[c] * level) + floor_share);
        frame.side_log[c] = fast_log(powers[2 * c + 1] / (bins_in[c] * level) + floor_share);
    }
}

ACOUSMA_VECTORISED ComplexCells frequencies_of(std::span<const Complex> mid,
                                               std::span<const Complex> earlier_mid, const Cells& power,
                                               const Cells& earlier_power, float floor) {
    // In one hop, a bin's own frequency advances by so many quarter turns.
    constexpr std::array<Complex, Stft::overlap> turns{{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}};
    const std::size_t bins = std::min(mid.size(), cell_bins);
    std::array<Complex, cell_bins> steady;
    std::copy_n(earlier_mid.begin(), bins, steady.begin());
    for (std::size_t bin = 0; bin < cell_bins; bin += turns.size())
        for (std::size_t i = 1; i < turns.size(); ++i)
            steady[bin + i] *= turns[i];
    ComplexCells advance{real_products(mid.first(bins), std::span(steady).first(bins)),
                         imaginary_products(mid.first(bins), std::span(steady).first(bins))};
    for (std::size_t c = 0; c < song_cell_count; ++c) {
        const float scale = 1 / (std::sqrt(power[c]) * std::sqrt(earlier_power[c] + floor * bins_in[c]));
        advance[0][c] *= scale;
        advance[1][c] *= scale;
    }
    return advance;
}

/// Fills one frame's inputs, as [cell, input]. `usual` has the means of the logs over time.
ACOUSMA_VECTORISED void fill_inputs(std::span<const Complex> mid, std::span<const Complex> side,
                                    const FrameMeasures& now, const ComplexCells& earlier_frequency,
                                    const FrameMeasures& usual, float floor, std::span<float> to) {
    const Cells cross = real_products(mid, side);
    const auto below = mid.first(mid.size() - 1);
    const ComplexCells step{real_products(mid, below), imaginary_products(mid, below)};
    Cells power_below{};
    for (std::size_t c = 1; c < song_cell_count; ++c)
        power_below[c] = now.mid_power[c - 1] / bins_in[c - 1] * bins_in[c];

    std::array<Cells, song_input_count> inputs;
    for (std::size_t c = 0; c < song_cell_count; ++c) {
        const float both = now.mid_power[c] + now.side_power[c] + floor * bins_in[c];
        inputs[0][c] = 0.3F * now.mid_log[c] + 1;                      // level
        inputs[1][c] = 0.5F * (now.mid_log[c] - usual.mid_log[c]);     // its change
        inputs[2][c] = 0.3F * (now.side_log[c] - usual.side_log[c]);   // and the side's
        inputs[3][c] = fast_exp(0.2F * now.mid_log[c]);                // loudness
        inputs[4][c] = 3 * std::sqrt(now.side_power[c] / both) - 0.5F; // width
        inputs[5][c] = 4 * cross[c] / both;                            // pan

        // Features from the phase, which magnitudes do not resolve: a partial's exact frequency, the time of
        // a transient within the frame, and the slope of the frequency.
        const Complex frequency(now.frequency[0][c], now.frequency[1][c]);
        const Complex moment =
            Complex(step[0][c], step[1][c]) *
            (-1 / (std::sqrt(now.mid_power[c]) * std::sqrt(power_below[c] + floor * bins_in[c])));
        const float limit = 1 / std::max(std::sqrt(std::norm(moment)), 1.0F);
        const Complex glide = frequency * Complex(earlier_frequency[0][c], -earlier_frequency[1][c]);
        inputs[6][c] = frequency.real();
        inputs[7][c] = frequency.imag();
        inputs[8][c] = limit * moment.real();
        inputs[9][c] = limit * moment.imag();
        inputs[10][c] = glide.real();
        inputs[11][c] = glide.imag();
    }
    for (std::size_t c = 0; c < song_cell_count; ++c)
        for (std::size_t i = 0; i < song_input_count; ++i)
            to[c * song_input_count + i] = inputs[i][c];
}

using LowBins = std::array<Complex, song_low_bins>;

/// The neighbours that each low bin of frame `t` is filtered over (deep filtering). A real gain alone cannot
/// separate a kick drum from the bass note under it. Adjacent bins allow a gain that varies within the frame,
/// and earlier and later frames predict how a steady partial continues through it.
ACOUSMA_VECTORISED std::array<LowBins, song_neighbours> neighbours_in(const Table<Complex>& mid, Frames t) {
    using Bordered = std::array<Complex, song_low_bins + 2>; // from bin -1
    const auto bins_of = [&](Frames frame) {
        Bordered bins{};
        if (frame >= 0 && frame < static_cast<Frames>(mid.rows()))
            std::copy_n(mid[frame].begin(), bins.size() - 1, bins.begin() + 1);
        return bins;
    };
    std::array<LowBins, song_neighbours> around;
    const Bordered now = bins_of(t);
    for (std::size_t bin = 0; bin < song_low_bins; ++bin) {
        const Complex difference = now[bin] - now[bin + 2];
        around[0][bin] = {-now[bin + 1].imag(), now[bin + 1].real()};
        around[1][bin] = now[bin] + now[bin + 2];
        around[2][bin] = {-difference.imag(), difference.real()};
        around[3][bin] = difference;
    }
    for (std::size_t n = 4; const Frames step : {-2, 2, -4, 4}) {
        const Bordered near = bins_of(t + step);
        const Bordered far = bins_of(t + 2 * step);
        std::array<float, song_low_bins + 2> re;
        std::array<float, song_low_bins + 2> im;
        for (std::size_t i = 0; i < near.size(); ++i) {
            re[i] = near[i].real() * far[i].real() + near[i].imag() * far[i].imag();
            im[i] = near[i].imag() * far[i].real() - near[i].real() * far[i].imag();
        }
        for (std::size_t bin = 0; bin < song_low_bins; ++bin) {
            const Complex turn(re[bin] + re[bin + 1] + re[bin + 2], im[bin] + im[bin + 1] + im[bin + 2]);
            const Complex carried = Complex(near[bin + 1].real(), near[bin + 1].imag()) * turn *
                                    (1 / (std::sqrt(std::norm(turn)) + 1e-15F));
            around[n][bin].real(carried.real());
            around[n][bin].imag(carried.imag());
        }
        ++n;
    }
    return around;
}

/// `shares` are [cell, mid or side, part].
ACOUSMA_VECTORISED void share_out(std::span<const Complex> mid, std::span<const Complex> side,
                                  std::span<const float> shares, std::span<PartsOfBin> parts) {
    for (std::size_t c = 0, bin = 0; bin < parts.size(); ++c)
        for (; bin < std::min(cell_edges[c + 1], parts.size()); ++bin) {
            FourComplex::times(four_at(&shares[2 * c * part_count]), mid[bin]).store(parts[bin].mid);
            FourComplex::times(four_at(&shares[(2 * c + 1) * part_count]), side[bin]).store(parts[bin].side);
        }
}

/// `taps` are [bin, part, neighbour]. What one part takes, all give up by their shares.
ACOUSMA_VECTORISED void add_neighbours(const std::array<LowBins, song_neighbours>& around,
                                       std::span<const float> taps, std::span<const float> shares,
                                       std::span<PartsOfBin> parts) {
    for (std::size_t bin = 0; bin < song_low_bins; ++bin) {
        const float* const own = &taps[bin * part_count * song_neighbours];
        const std::array by_part{own, own + song_neighbours, own + 2 * song_neighbours,
                                 own + 3 * song_neighbours};
        FourComplex taken{};
        for (std::size_t n = 0; n < song_neighbours;)
            for (const FourFloats tap : load_transposed(by_part, n))
                taken += FourComplex::times(tap, around[n++][bin]);
        const FourFloats share = four_at(&shares[2 * bin * part_count]);
        taken = {share * taken.re, share * taken.im};
        auto mid = FourComplex::load(parts[bin].mid);
        mid += taken;
        mid += FourComplex::times(-share, taken.sum());
        mid.store(parts[bin].mid);
    }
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
    : sound_(stereo), window_(window), level_(peak(stereo.samples()) + 1e-20F) {
    const auto [left, right] = pan_gains(axis);
    axis_ = {static_cast<float>(left), static_cast<float>(right)};
    const std::size_t frames = Stft(window).frame_count(stereo.frames());
    powers_ = Table<float>(frames, 2 * song_cell_count);
    std::array<std::vector<Cells>, 2> powers;
    parallel_for(2, [&](std::size_t side) {
        powers[side].reserve(frames);
        std::vector<float> signal(stereo.frames());
        add_scaled(stereo[0], axis_[side] / level_, signal);
        add_scaled(stereo[1], (side == 0 ? axis_[1] : -axis_[0]) / level_, signal);
        Stft stft(window);
        spectra_[side] = Table<Complex>(frames, stft.bins());
        for (std::size_t t = 0; t < frames; ++t) {
            const auto spectrum = stft.analyse(signal, stft.frame_start(t));
            std::ranges::copy(spectrum, spectra_[side][t].begin());
            powers[side].push_back(real_products(spectrum, spectrum));
        }
    });
    for (std::size_t t = 0; t < frames; ++t)
        for (std::size_t c = 0; c < song_cell_count; ++c) {
            powers_[t][2 * c] = powers[0][t][c];
            powers_[t][2 * c + 1] = powers[1][t][c];
        }
}

Table<float> SongSpectrogram::inputs() const {
    const std::size_t frames = powers_.rows();
    const std::vector<float> frame_powers = power_of_frames(powers_);
    const std::vector<float> weights = weights_of_frames(frame_powers);
    const auto level = static_cast<float>(
        std::inner_product(weights.begin(), weights.end(), frame_powers.begin(), 0.0) / song_cell_count +
        1e-10);
    const float floor = floor_share * level; // of a bin

    std::vector<FrameMeasures> measures(frames);
    FrameMeasures usual{};
    for (std::size_t t = 0; t < frames; ++t) {
        measure_powers(powers_[t], level, measures[t]);
        add_scaled(measures[t].mid_log, weights[t], usual.mid_log);
        add_scaled(measures[t].side_log, weights[t], usual.side_log);
    }
    parallel_for(frames - 1, [&](std::size_t t) {
        measures[t + 1].frequency = frequencies_of(spectra_[0][t + 1], spectra_[0][t],
                                                   measures[t + 1].mid_power, measures[t].mid_power, floor);
    });
    Table<float> inputs(frames, song_cell_count * song_input_count);
    parallel_for(frames, [&](std::size_t t) {
        fill_inputs(spectra_[0][t], spectra_[1][t], measures[t], measures[t > 0 ? t - 1 : 0].frequency, usual,
                    floor, inputs[t]);
    });
    return inputs;
}

Table<PartsOfBin> SongSpectrogram::low_parts(const SongFilter& filter) const {
    constexpr std::size_t cells = 320; // above them is too little energy to be worth the time
    Table<PartsOfBin> parts(powers_.rows(), std::min(cell_edges[cells], spectra_[0].columns()));
    parallel_for(parts.rows(), [&](std::size_t t) {
        share_out(spectra_[0][t], spectra_[1][t], filter.shares[t], parts[t]);
        add_neighbours(neighbours_in(spectra_[0], static_cast<Frames>(t)), filter.taps[t], filter.shares[t],
                       parts[t]);
    });
    return parts;
}

ACOUSMA_VECTORISED void SongSpectrogram::fill_spectrum(const SongFilter& filter,
                                                       std::span<const PartsOfBin> lows, std::size_t t,
                                                       std::size_t part, std::size_t channel,
                                                       std::span<Complex> spectrum) const {
    const float of_mid = level_ * axis_[channel];
    const float of_side = level_ * (channel == 0 ? axis_[1] : -axis_[0]);
    for (std::size_t bin = 0; bin < lows.size(); ++bin)
        spectrum[bin] = of_mid * lows[bin].mid[part] + of_side * lows[bin].side[part];
    const auto mid = spectra_[0][t];
    const auto side = spectra_[1][t];
    const std::size_t first_cell = std::ranges::upper_bound(cell_edges, lows.size()) - cell_edges.begin() - 1;
    for (std::size_t c = std::min(first_cell, song_cell_count - 1); c < song_cell_count; ++c) {
        const float mid_gain = of_mid * filter.shares[t][2 * c * part_count + part];
        const float side_gain = of_side * filter.shares[t][(2 * c + 1) * part_count + part];
        // What is above the top cell goes with it.
        const std::size_t end =
            std::min(c + 1 < song_cell_count ? cell_edges[c + 1] : SIZE_MAX, spectrum.size());
        for (std::size_t bin = std::max(cell_edges[c], lows.size()); bin < end; ++bin)
            spectrum[bin] = {mid_gain * mid[bin].real() + side_gain * side[bin].real(),
                             mid_gain * mid[bin].imag() + side_gain * side[bin].imag()};
    }
}

Stems SongSpectrogram::filtered(const SongFilter& filter, const Table<PartsOfBin>& lows) const {
    constexpr std::size_t run = 16; // frames to a task
    const std::size_t frames = powers_.rows();
    Stems stems = silent_stems(part_count - 1, sound_.frames());
    const auto add_run = [&](std::size_t first) {
        Stft stft(window_);
        for (std::size_t t = first; t < std::min(first + run, frames); ++t)
            for (std::size_t i = 0; i < 2 * stems.size(); ++i) {
                fill_spectrum(filter, lows[t], t, i / 2, i % 2, stft.spectrum());
                stft.add_to(stems[i / 2][i % 2], stft.frame_start(t));
            }
    };
    for (const std::size_t odd : {0, 1}) // neighbouring runs overlap, so they take turns
        parallel_for(frames / (2 * run) + 1, [&](std::size_t pair) { add_run((2 * pair + odd) * run); });
    Buffer last = sound_; // less the others, which saves its transforms
    for (const Buffer& stem : stems)
        add_scaled(stem.samples(), -1, last.samples());
    stems.push_back(std::move(last));
    return stems;
}

} // namespace acousma
