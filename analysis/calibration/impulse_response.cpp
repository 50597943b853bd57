#include "analysis/calibration/impulse_response.hpp"

#include "audio/core/samples.hpp"
#include "audio/spectrum/fft.hpp"

#include <bit>

namespace acousma {
namespace {

/// The power in each bin of `fft`, averaged over the channels.
std::vector<double> mean_power_spectrum(const Buffer& signal, Fft& fft) {
    std::vector<double> power(fft.bins());
    for (std::size_t c = 0; c < signal.channels(); ++c) {
        std::fill(std::ranges::copy(signal[c], fft.time().begin()).out, fft.time().end(), 0.0F);
        fft.forward();
        for (std::size_t bin = 0; bin < power.size(); ++bin)
            power[bin] += std::norm(fft.spectrum()[bin]) / static_cast<double>(signal.channels());
    }
    return power;
}

/// The mean power round `bin`, weighted by a triangle a sixth of an octave wide at half its height.
double smoothed_at(std::span<const double> power, double bin) {
    const double reach = std::exp2(1.0 / 6);
    double sum = 0;
    double weights = 1e-30;
    for (auto i = static_cast<std::size_t>(std::ceil(bin / reach));
         static_cast<double>(i) < bin * reach && i < power.size(); ++i) {
        const auto here = static_cast<double>(i);
        const double weight = (1 - 6 * std::abs(std::log2(here / bin))) / here;
        sum += weight * power[i];
        weights += weight;
    }
    return sum / weights;
}

} // namespace

Seconds ImpulseResponse::end_of_sound(Seconds arrival) const {
    constexpr Seconds slice{0.02};
    const auto count = static_cast<Frames>(slice.value * rate);
    const auto energy_from = [&](Frames first) {
        double sum = 0;
        for (std::size_t c = 0; c < samples.channels(); ++c)
            sum += energy(samples[c].subspan(first, count));
        return sum;
    };
    const auto end = static_cast<Frames>(samples.frames());
    const double noise = std::min({energy_from(0), energy_from(count), energy_from(2 * count)});
    // A flutter or a late echo may follow a gap, so it is the last slice of sound that counts.
    Seconds last = arrival + slice;
    for (Frames first = std::max<Frames>(frame_at(last), 0), quiet = 0; first + count <= end && quiet < 8;
         first += count) {
        ++quiet;
        if (energy_from(first) > 3 * noise) {
            last = start + Seconds{static_cast<double>(first + count) / rate};
            quiet = 0;
        }
    }
    return last;
}

Buffer ImpulseResponse::excerpt(Seconds from, Seconds rise, Seconds to, Seconds fall) const {
    const Frames first = frame_at(from);
    Buffer cut(samples.channels(), frame_at(to) - first);
    const Frames end = std::min(frame_at(to), static_cast<Frames>(samples.frames()));
    for (Frames i = std::max<Frames>(first, 0); i < end; ++i) {
        const Seconds time{static_cast<double>(i - first) / rate};
        const auto fade =
            static_cast<float>(smooth_step(time / rise) * smooth_step((to - from - time) / fall));
        for (std::size_t c = 0; c < cut.channels(); ++c)
            cut[c][i - first] = fade * samples[c][i];
    }
    return cut;
}

ResponseCurve smoothed_response(const ImpulseResponse& response, Seconds arrival) {
    // Cutting the response where it has decayed leaves out noise. The bass needs a longer window to be
    // resolved, which is safe because a sweep has most energy there.
    const Seconds end = response.end_of_sound(arrival) + Seconds{0.02};
    const Buffer treble = response.excerpt(arrival - Seconds{0.02}, {0.01}, end, {0.02});
    const Buffer bass =
        response.excerpt(arrival - Seconds{0.1}, {0.04}, std::max(end, arrival + Seconds{0.4}), {0.1});
    Fft fft(std::bit_ceil(bass.frames()));
    const std::vector<double> treble_power = mean_power_spectrum(treble, fft);
    const std::vector<double> bass_power = mean_power_spectrum(bass, fft);
    ResponseCurve curve;
    for (double hz = 0; (hz = curve_hz(curve.size())) <= response.highest_hz;) {
        const double bin = hz * static_cast<double>(fft.size()) / response.rate;
        const double share = smooth_step(std::log2(hz / 300));
        const double power = (share < 1 ? (1 - share) * smoothed_at(bass_power, bin) : 0) +
                             share * smoothed_at(treble_power, bin);
        curve.push_back(10 * std::log10(power + 1e-20));
    }
    return curve;
}

} // namespace acousma
