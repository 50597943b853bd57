#include "audio/spectrum/stft.hpp"

#include <algorithm>

namespace acousma {
namespace {

/// The samples of a frame, counted from its start, that lie inside the signal.
struct Inside {
    Frames first;
    Frames end;
};

Inside inside(std::size_t signal_length, Frames start, std::size_t window) {
    return {std::max<Frames>(0, -start),
            std::min(static_cast<Frames>(window), static_cast<Frames>(signal_length) - start)};
}

} // namespace

Stft::Stft(std::size_t window) : fft_(window), analysis_window_(window), synthesis_window_(window) {
    constexpr double sum_of_squares = 0.375 * overlap; // of overlapping Hann windows, at every sample
    const auto length = static_cast<double>(window);
    for (std::size_t i = 0; i < window; ++i) {
        const double hann = square(std::sin(pi * static_cast<double>(i) / length));
        analysis_window_[i] = static_cast<float>(hann);
        synthesis_window_[i] = static_cast<float>(hann / (sum_of_squares * length));
    }
}

std::span<const Complex> Stft::analyse(std::span<const float> signal, Frames start) noexcept {
    const auto frame = fft_.time();
    const auto [first, end] = inside(signal.size(), start, window());
    if (end - first != static_cast<Frames>(window()))
        std::ranges::fill(frame, 0.0F);
    for (Frames i = first; i < end; ++i)
        frame[i] = analysis_window_[i] * signal[start + i];
    fft_.forward();
    return fft_.spectrum();
}

void Stft::add_to(std::span<float> signal, Frames start) noexcept {
    fft_.inverse();
    const auto frame = fft_.time();
    const auto [first, end] = inside(signal.size(), start, window());
    for (Frames i = first; i < end; ++i)
        signal[start + i] += synthesis_window_[i] * frame[i];
}

} // namespace acousma
