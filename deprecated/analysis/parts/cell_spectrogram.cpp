#include "analysis/parts/cell_spectrogram.hpp"

#include "analysis/localisation/survey.hpp"
#include "analysis/separation/band_transform.hpp"
#include "audio/core/samples.hpp"

#include <numeric>

namespace acousma {
namespace {

constexpr std::size_t first_coarse_bin = 896; // groups of 4 bins lie below it, and of 16 above
constexpr std::size_t first_coarse_cell = 512;

} // namespace

CellSpectrogram::CellSpectrogram(const Buffer& stereo, int rate)
    : rate_(rate), window_(standard_window(rate)), level_(level_of(stereo)) {
    const double cross = std::inner_product(stereo[0].begin(), stereo[0].end(), stereo[1].begin(), 0.0);
    const double angle = std::atan2(2 * cross, energy(stereo[0]) - energy(stereo[1])) / 2;
    axis_ = {static_cast<float>(std::cos(angle)), static_cast<float>(std::sin(angle))};
    turned_ = turned(stereo);
    for (const Axis axis : {along, across})
        power_[axis] = product(turned_[axis], turned_[axis]);
}

double CellSpectrogram::hz_of(std::size_t cell) const noexcept {
    const std::size_t bin = cell < fine_cells ? cell
                            : cell < first_coarse_cell
                                ? fine_cells + 4 * (cell - fine_cells) + 2
                                : first_coarse_bin + 16 * (cell - first_coarse_cell) + 8;
    return static_cast<double>(bin) * hz_per_bin();
}

std::size_t CellSpectrogram::cell_of(std::size_t bin) noexcept {
    if (bin < first_coarse_bin)
        return bin < fine_cells ? bin : fine_cells + (bin - fine_cells) / 4;
    return std::min(first_coarse_cell + (bin - first_coarse_bin) / 16, cells - 1);
}

Buffer CellSpectrogram::turned(const Buffer& stereo) const {
    Buffer result(2, stereo.frames());
    for (std::size_t c = 0; c < 2; ++c) {
        add_scaled(stereo[c], axis_[c] / level_, result[along]);
        add_scaled(stereo[c], (c == 0 ? -axis_[1] : axis_[0]) / level_, result[across]);
    }
    return result;
}

Plane CellSpectrogram::product(std::span<const float> a, std::span<const float> b) const {
    std::array<Stft, 2> stft{Stft(window_), Stft(window_)};
    Plane result(stft[0].frame_count(a.size()), cells);
    const float scale = 1 / static_cast<float>(window_);
    for (std::size_t t = 0; t < result.rows(); ++t) {
        const auto x = stft[0].analyse(a, stft[0].frame_start(t));
        const auto y = a.data() == b.data() ? x : stft[1].analyse(b, stft[1].frame_start(t));
        for (std::size_t bin = 0; bin < x.size(); ++bin)
            result[t][cell_of(bin)] += scale * (x[bin] * std::conj(y[bin])).real();
    }
    return result;
}

Buffer CellSpectrogram::filtered(const Plane& along_gains, const Plane& across_gains) const {
    Stft stft(window_);
    Buffer result(2, turned_.frames());
    for (const Axis axis : {along, across}) {
        const Plane& gains = axis == along ? along_gains : across_gains;
        std::vector<float> sound(turned_.frames());
        for (std::size_t t = 0; t < frames(); ++t) {
            stft.analyse(turned_[axis], stft.frame_start(t));
            for (std::size_t bin = 0; bin < stft.bins(); ++bin)
                stft.spectrum()[bin] *= gains[t][cell_of(bin)];
            stft.add_to(sound, stft.frame_start(t));
        }
        add_scaled(sound, level_ * (axis == along ? axis_[0] : -axis_[1]), result[0]);
        add_scaled(sound, level_ * (axis == along ? axis_[1] : axis_[0]), result[1]);
    }
    return result;
}

} // namespace acousma
