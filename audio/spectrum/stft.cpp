#include "audio/spectrum/stft.hpp"

#include "audio/core/vectorised.hpp"

#include <algorithm>
#include <map>
#include <mutex>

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

/// Each length is computed once, since that takes as long as ten frames do.
const std::vector<float>& hann_window(std::size_t length) {
    static auto& known = *new std::map<std::size_t, std::vector<float>>; // threads may outlast main
    static std::mutex mutex;
    const std::scoped_lock lock(mutex);
    std::vector<float>& window = known[length];
    for (std::size_t i = window.size(); i < length; ++i)
        window.push_back(
            static_cast<float>(square(std::sin(pi * static_cast<double>(i) / static_cast<double>(length)))));
    return window;
}

} // namespace

Stft::Stft(std::size_t window)
    : fft_(window), analysis_window_(hann_window(window)), synthesis_window_(analysis_window_) {
    constexpr double sum_of_squares = 0.375 * overlap; // of overlapping Hann windows, at every sample
    const double scale = 1 / (sum_of_squares * static_cast<double>(window));
    for (float& weight : synthesis_window_)
        weight = static_cast<float>(scale * weight);
}

ACOUSMA_VECTORISED std::span<const Complex> Stft::analyse(std::span<const float> signal,
                                                          Frames start) noexcept {
    const auto frame = fft_.time();
    const auto [first, end] = inside(signal.size(), start, window());
    if (end - first != static_cast<Frames>(window()))
        std::ranges::fill(frame, 0.0F);
    for (Frames i = first; i < end; ++i)
        frame[i] = analysis_window_[i] * signal[start + i];
    fft_.forward();
    return fft_.spectrum();
}

ACOUSMA_VECTORISED void Stft::add_to(std::span<float> signal, Frames start) noexcept {
    fft_.inverse();
    const auto frame = fft_.time();
    const auto [first, end] = inside(signal.size(), start, window());
    for (Frames i = first; i < end; ++i)
        signal[start + i] += synthesis_window_[i] * frame[i];
}

} // namespace acousma
