#include "audio/spectrum/minimum_phase.hpp"

#include <algorithm>

namespace acousma {

void make_minimum_phase(Fft& fft) noexcept {
    constexpr float least_power = 1e-12F; // a true zero has no logarithm
    for (Complex& bin : fft.spectrum())
        bin = std::log(std::norm(bin) + least_power) / 2;
    fft.inverse();
    const auto cepstrum = fft.time();
    const std::size_t half = fft.size() / 2;
    const float scale = 1 / static_cast<float>(fft.size());
    for (std::size_t i = 0; i <= half; ++i)
        cepstrum[i] *= i == 0 || i == half ? scale : 2 * scale;
    std::ranges::fill(cepstrum.subspan(half + 1), 0.0F);
    fft.forward();
    for (Complex& bin : fft.spectrum())
        bin = std::polar(std::exp(bin.real()), bin.imag());
}

} // namespace acousma
