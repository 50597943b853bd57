#include "analysis/calibration/band_powers.hpp"

#include "audio/spectrum/fft.hpp"

#include <bit>
#include <numeric>

namespace acousma {

BandPowers::BandPowers(const Buffer& sound, double rate) {
    constexpr double coarsest_hz = 10;
    Fft fft(std::bit_ceil(std::max(sound.frames(), static_cast<std::size_t>(rate / coarsest_hz))));
    hz_per_bin_ = rate / static_cast<double>(fft.size());
    power_.resize(fft.bins());
    for (std::size_t c = 0; c < sound.channels(); ++c) {
        std::fill(std::ranges::copy(sound[c], fft.time().begin()).out, fft.time().end(), 0.0F);
        fft.forward();
        for (std::size_t bin = 0; bin < power_.size(); ++bin)
            power_[bin] += std::norm(fft.spectrum()[bin]);
    }
}

BandPowers::BandPowers(const ImpulseResponse& response, Seconds from, Seconds length)
    : BandPowers(response.excerpt(from, length * 0.1, from + length, length * 0.3), response.rate) {}

double BandPowers::between(double low_hz, double high_hz) const {
    const Frames first = std::min<Frames>(std::llround(low_hz / hz_per_bin_), std::ssize(power_) - 1);
    const Frames end = std::clamp<Frames>(std::llround(high_hz / hz_per_bin_), first + 1, std::ssize(power_));
    return std::accumulate(power_.begin() + first, power_.begin() + end, 1e-30) /
           static_cast<double>(end - first);
}

} // namespace acousma
