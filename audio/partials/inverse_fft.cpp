#include "audio/partials/inverse_fft.hpp"

#include "audio/core/units.hpp"
#include "audio/core/vectorised.hpp"
#include "audio/partials/cosine.hpp"

#include <algorithm>
#include <array>

namespace acousma {
namespace {

// Only the middle half of a frame is used, where the window is large enough to divide by safely.
constexpr int frame_size = 4 * InverseFft::hop;

// Blackman and Harris's window has 92 dB of its spectrum in a lobe of eight bins.
constexpr std::array window_terms{0.35875, 0.48829, 0.14128, 0.01168};
constexpr int lobe_bins = 8;
constexpr int lobe_offsets = 64; // between two bins

/// GCC's vector type. Plain loops over so few values are copied about piecemeal, at three times the cost.
using LobeBins = float __attribute__((vector_size(lobe_bins * sizeof(float))));

struct alignas(64) Lobe {
    LobeBins value;
    LobeBins to_next; // offset
};
using Lobes = std::array<Lobe, lobe_offsets>;

double window_spectrum(double bins) {
    const auto sinc = [](double x) { return x == 0 ? 1 : std::sin(pi * x) / (pi * x); };
    double sum = 0;
    for (int k = 0; k < std::ssize(window_terms); ++k)
        sum += window_terms[k] * (sinc(bins - k) + sinc(bins + k)) / 2;
    return sum;
}

const Lobes& lobes() {
    static const Lobes table = [] {
        Lobes made{};
        for (int offset = 0; offset < lobe_offsets; ++offset)
            for (int bin = 0; bin < lobe_bins; ++bin) {
                const double place = bin - 3 - static_cast<double>(offset) / lobe_offsets;
                made[offset].value[bin] = static_cast<float>(window_spectrum(place));
                made[offset].to_next[bin] =
                    static_cast<float>(window_spectrum(place - 1.0 / lobe_offsets) - window_spectrum(place));
            }
        return made;
    }();
    return table;
}

/// The sum of the lobes that begin at one bin. Adding each lobe straight to the spectrum would stall the
/// processor on the previous one, which it overlaps.
struct alignas(64) LobeSum {
    LobeBins real;
    LobeBins imaginary;
};
using LobeSums = std::array<LobeSum, frame_size / 2 + 1>; // the first begins at bin -3

ACOUSMA_VECTORISED void add_lobes(std::span<const Tone> tones, const Lobes& table, LobeSums& sums) {
    constexpr std::size_t batch = 64;
    for (std::size_t first = 0; first < tones.size(); first += batch) {
        const auto some = tones.subspan(first, std::min(batch, tones.size() - first));
        std::array<float, batch> real;
        std::array<float, batch> imaginary;
        std::array<float, batch> share;
        std::array<int, batch> place;
        for (std::size_t i = 0; i < some.size(); ++i) {
            const double speed = part_of_turn(some[i].turns_per_frame);
            const auto turns = static_cast<float>(part_of_turn(some[i].phase * (0.5 / pi)));
            const double fine = std::abs(speed) * (frame_size * lobe_offsets);
            place[i] = static_cast<int>(fine);
            share[i] = static_cast<float>(fine - place[i]);
            real[i] = static_cast<float>(some[i].amplitude / 2) * cosine_of(turns);
            imaginary[i] =
                static_cast<float>(std::copysign(0.5, speed) * some[i].amplitude) * cosine_of(turns - 0.25F);
        }
        for (std::size_t i = 0; i < some.size(); ++i) {
            const Lobe& lobe = table[static_cast<unsigned>(place[i]) % lobe_offsets];
            LobeSum& sum = sums[static_cast<unsigned>(place[i]) / lobe_offsets];
            const LobeBins weights = lobe.value + share[i] * lobe.to_next;
            sum.real += weights * real[i];
            sum.imaginary += weights * imaginary[i];
        }
    }
}

using PaddedSpectrum = std::array<Complex, frame_size / 2 + lobe_bins>; // from bin -3

ACOUSMA_VECTORISED PaddedSpectrum overlapped(const LobeSums& sums) {
    PaddedSpectrum spectrum;
    LobeBins real{};
    LobeBins imaginary{};
    for (std::size_t bin = 0; bin < spectrum.size(); ++bin) {
        if (bin < sums.size()) {
            real += sums[bin].real;
            imaginary += sums[bin].imaginary;
        }
        spectrum[bin] = {real[0], imaginary[0]};
        real = __builtin_shufflevector(real, LobeBins{}, 1, 2, 3, 4, 5, 6, 7, 8);
        imaginary = __builtin_shufflevector(imaginary, LobeBins{}, 1, 2, 3, 4, 5, 6, 7, 8);
    }
    return spectrum;
}

} // namespace

InverseFft::InverseFft() : fft_(frame_size) {
    for (int n = -int{hop}; n < int{hop}; ++n) {
        double window = 0;
        for (int k = 0; k < std::ssize(window_terms); ++k)
            window += window_terms[k] * std::cos(2 * pi * k * n / frame_size);
        reshaping_.push_back(static_cast<float>((1 - std::abs(n) / double{hop}) / window));
    }
}

void InverseFft::add(std::span<const Tone> tones, std::span<float> out) {
    LobeSums sums{};
    add_lobes(tones, lobes(), sums);
    const PaddedSpectrum padded = overlapped(sums);
    const std::span<Complex> spectrum = fft_.spectrum();
    std::copy_n(&padded[3], spectrum.size(), spectrum.begin());
    // What lies at or beyond either end is also met by the lobe of the negative frequency.
    for (std::size_t beyond = 0; beyond <= 4; ++beyond) {
        spectrum[beyond] += beyond <= 3 ? std::conj(padded[3 - beyond]) : 0;
        spectrum[frame_size / 2 - beyond] += std::conj(padded[3 + frame_size / 2 + beyond]);
    }
    fft_.inverse();
    const std::span<const float> frame = fft_.time();
    for (std::size_t n = 0; n < hop; ++n) {
        out[n] += reshaping_[n] * frame[frame_size - hop + n];
        out[hop + n] += reshaping_[hop + n] * frame[n];
    }
}

} // namespace acousma
