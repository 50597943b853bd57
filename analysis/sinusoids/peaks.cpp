#include "analysis/sinusoids/peaks.hpp"

#include "audio/core/vectorised.hpp"

#include <algorithm>
#include <bit>

namespace acousma {
namespace {

constexpr std::complex<double> j{0, 1};

std::complex<double> hann_at(const std::vector<Complex>& plain, std::size_t bin) {
    return 0.5F * plain[bin] + 0.25F * (plain[bin - 2] + plain[bin + 2]);
}

/// Through the window's derivative, in units of its angular frequency.
std::complex<double> hann_slope_at(const std::vector<Complex>& plain, std::size_t bin) {
    return j * std::complex<double>(0.25F * (plain[bin - 2] - plain[bin + 2]));
}

float sample_at(std::span<const float> signal, Frames i) {
    return i >= 0 && i < std::ssize(signal) ? signal[i] : 0;
}

/// Packs two real signals into one complex one: the samples, and the same times `weights`. Without weights,
/// the second is the samples one step later.
ACOUSMA_VECTORISED void pair_up(std::span<const float> samples, std::span<const float> weights,
                                std::span<Complex> pairs) {
    for (std::size_t i = 0; i < pairs.size(); ++i)
        pairs[i] = {samples[i], weights.empty() ? samples[i + 1] : samples[i] * weights[i]};
}

ACOUSMA_VECTORISED void hann_powers(std::span<const Complex> plain, std::span<float> powers) {
    const auto* parts = reinterpret_cast<const float*>(plain.data());
    for (std::size_t bin = 2; bin + 2 < powers.size(); ++bin)
        powers[bin] = square(0.5F * parts[2 * bin] + 0.25F * (parts[2 * bin - 4] + parts[2 * bin + 4])) +
                      square(0.5F * parts[2 * bin + 1] + 0.25F * (parts[2 * bin - 3] + parts[2 * bin + 5]));
}

} // namespace

PeakFinder::PeakFinder(std::size_t window, int rate, Estimator estimator)
    : window_(window), rate_(rate), estimator_(estimator), fft_(2 * window), plain_(window + 1),
      second_(window + 1), powers_(window + 1), maxima_(window) {
    for (std::size_t i = 0; i < window && estimator == Estimator::derivative; ++i)
        weights_.push_back(static_cast<float>(square(std::sin(frequency_of(i)))));
    for (std::size_t i = 0;
         i <= window && (estimator == Estimator::reassignment || estimator == Estimator::quadratic); ++i) {
        const double t = static_cast<double>(i) - static_cast<double>(window) / 2;
        const double gaussian = std::exp(-square(7.5 * t / static_cast<double>(window)) / 2);
        weights_.push_back(static_cast<float>(
            estimator == Estimator::quadratic ? gaussian : t / static_cast<double>(window)));
    }
}

std::vector<Peak> PeakFinder::find(std::span<const float> signal, Frames centre, std::size_t most,
                                   double least_amplitude) {
    transform(signal, centre);
    if (estimator_ == Estimator::derivative)
        differentiate(signal, centre);

    const auto length = static_cast<double>(window_);
    std::vector<Peak> peaks;
    peaks.reserve(std::min(most, window_));
    for (const BinPower& maximum : strongest_bins(most, least_amplitude)) {
        const auto bin = static_cast<std::size_t>(maximum.bin);
        Motion motion = estimator_ == Estimator::reassignment ? by_reassignment(bin)
                        : estimator_ == Estimator::derivative ? by_derivative(bin)
                        : estimator_ == Estimator::quadratic  ? by_parabolas(bin)
                                                              : by_next_frame(bin);
        // Reject side lobes and noise: their estimated frequency is far from their bin, or changes too fast
        // for the window.
        const double offset = motion.frequency - frequency_of(bin);
        if (!(std::abs(offset) < 3 * pi / length && std::abs(motion.growth) < 12 / length &&
              std::abs(motion.chirp) < 80 / square(length)))
            continue;
        const Value value = 2.0 * hann_at(plain_, bin) /
                            window_response({offset, motion.growth, motion.chirp}); // 3.99, 3.100
        peaks.push_back({motion.frequency * rate_ / (2 * pi), std::sqrt(std::norm(value)), std::arg(value),
                         motion.growth * rate_, motion.chirp * square<double>(rate_) / (2 * pi)});
    }
    std::ranges::sort(peaks, {}, &Peak::hz);
    return peaks;
}

/// With the frame's centre as time zero.
void PeakFinder::transform(std::span<const float> signal, Frames centre) {
    const auto half = static_cast<Frames>(window_ / 2);
    const Frames reach = half + 1;
    std::vector<float> padded;
    if (centre < half || centre + reach >= std::ssize(signal)) {
        for (Frames t = -half; t <= reach; ++t)
            padded.push_back(sample_at(signal, centre + t));
        signal = padded;
        centre = half;
    }
    const bool weighted = weights_.size() > window_;
    const auto frame = fft_.time();
    for (const auto& [first, end, shift] : {std::array<Frames, 3>{0, reach, 0}, {-half, 0, 4 * half}})
        pair_up(signal.subspan(centre + first, end - first + 1),
                weighted ? std::span(weights_).subspan(half + first) : std::span<float>(),
                frame.subspan(first + shift, end - first));
    frame[half] /= 2; // the two ends count as one sample, which keeps the window symmetric
    frame[3 * half] /= 2;
    fft_.forward();
    fft_.spectra(plain_, second_);
}

/// By the ideal differentiator of 3.128, tapered.
void PeakFinder::differentiate(std::span<const float> signal, Frames centre) {
    constexpr Frames taps = 128; // each way
    const auto half = static_cast<Frames>(window_ / 2);
    derivatives_[0].resize(window_ + 4 * taps);
    for (Frames i = 0; i < std::ssize(derivatives_[0]); ++i)
        derivatives_[0][i] = sample_at(signal, centre - half - 2 * taps + i);
    for (std::size_t order = 1; order < 3; ++order) {
        const std::vector<float>& from = derivatives_[order - 1];
        derivatives_[order].assign(from.size() - 2 * taps, 0);
        for (Frames n = 1; n < taps; ++n) {
            const double taper = square(square(std::cos(pi / 2 * static_cast<double>(n) / taps)));
            const auto tap = static_cast<float>((n % 2 == 0 ? taper : -taper) / static_cast<double>(n));
            for (Frames i = 0; i < std::ssize(derivatives_[order]); ++i)
                derivatives_[order][i] += tap * (from[i + taps - n] - from[i + taps + n]);
        }
    }
    for (std::vector<float>& derivative : derivatives_) {
        const std::size_t margin = (derivative.size() - window_) / 2;
        for (std::size_t i = 0; i < window_; ++i)
            derivative[i] = derivative[i + margin] * weights_[i];
    }
}

std::span<const PeakFinder::BinPower> PeakFinder::strongest_bins(std::size_t most, double least_amplitude) {
    hann_powers(plain_, powers_);
    const auto maxima_above = [&](float floor) {
        std::size_t count = 0;
        for (std::size_t bin = 3; bin + 3 < powers_.size(); ++bin)
            if (const float power = powers_[bin]; power > floor) {
                maxima_[count] = {power, static_cast<int>(bin)};
                count += power > std::max(powers_[bin - 1], power < powers_[bin + 1] ? power : 0) ? 1 : 0;
            }
        return std::span(maxima_).first(count);
    };
    // Most maxima are noise, far weaker than those that are kept. The previous frame gives a threshold to
    // skip them by.
    const auto floor = static_cast<float>(square(least_amplitude * static_cast<double>(window_) / 4));
    std::span<BinPower> found = maxima_above(std::max(floor, weakest_kept_ / 3));
    if (found.size() < most && weakest_kept_ / 3 > floor)
        found = maxima_above(floor);
    weakest_kept_ = 0;
    if (found.size() <= most)
        return found;
    std::ranges::nth_element(found, found.begin() + static_cast<std::ptrdiff_t>(most), std::greater(),
                             &BinPower::power);
    weakest_kept_ = found[most].power;
    return found.first(most);
}

/// 3.86 to 3.98: the window's derivatives stand in for the signal's.
PeakFinder::Motion PeakFinder::by_reassignment(std::size_t bin) const {
    const double w = frequency_of(2);
    const Value inverse = 1.0 / hann_at(plain_, bin);
    const Value slope = w * hann_slope_at(plain_, bin) * inverse;
    const Value curve = -w * w * 0.25 * Value(plain_[bin - 2] + plain_[bin + 2]) * inverse;
    const Value timed = static_cast<double>(window_) * hann_at(second_, bin) * inverse;
    const Value timed_slope = 2 * pi * hann_slope_at(second_, bin) * inverse;
    const double chirp = (curve - slope * slope).imag() / (timed * slope - timed_slope).real();
    const Value at_centre = j * frequency_of(bin) - slope - j * chirp * timed;
    return {at_centre.imag(), at_centre.real(), chirp};
}

/// 3.103 to 3.106.
PeakFinder::Motion PeakFinder::by_derivative(std::size_t bin) const {
    Motion motion{frequency_of(bin)};
    for (int round = 0; round < 2; ++round) { // the second is at the frequency that the first found
        std::array<Value, 3> sums{};
        std::array<Value, 3> steep{}; // through the window twice
        Value timed;
        const Value step = std::polar(1.0, -motion.frequency);
        Value turn = 1;
        for (std::size_t i = 0; i < window_; ++i, turn *= step) {
            for (std::size_t order = 0; order < 3; ++order) {
                sums[order] += turn * static_cast<double>(derivatives_[order][i]);
                steep[order] += turn * static_cast<double>(derivatives_[order][i] * weights_[i]);
            }
            timed +=
                turn * (derivatives_[0][i] * (static_cast<double>(i) - static_cast<double>(window_) / 2));
        }
        const Value ratio = sums[1] / sums[0];
        // A small difference of large terms, which the side lobes of the negative frequency would spoil.
        const double chirp = (steep[2] / steep[0] - square(steep[1] / steep[0])).imag();
        const Value at_centre =
            ratio - j * chirp * timed / sums[0]; // a growing sound is weighted towards the window's end
        motion = {at_centre.imag(), at_centre.real(), chirp};
    }
    return motion;
}

/// 3.70 to 3.77: through a Gaussian window, the log of the spectrum is a parabola.
PeakFinder::Motion PeakFinder::by_parabolas(std::size_t bin) const {
    const double spacing = frequency_of(1);
    const Value up = std::log(Value(second_[bin + 1]) / Value(second_[bin]));
    const Value down = std::log(Value(second_[bin - 1]) / Value(second_[bin]));
    const Value slope = (up - down) / (2 * spacing);
    const Value curve = (up + down) / square(spacing);
    const double offset = -slope.real() / curve.real();
    const double p = -curve.real() / (2 * std::norm(curve));
    const double chirp = 2 * p * curve.imag() / curve.real();
    const double growth = -2 * p * (slope + offset * curve).imag();
    return {frequency_of(bin) + offset - growth * chirp / (2 * p), growth, chirp};
}

/// 3.131, 3.143 and 3.144: one sample later, a steady sinusoid has turned by its frequency.
PeakFinder::Motion PeakFinder::by_next_frame(std::size_t bin) const {
    const Value now = hann_at(plain_, bin);
    const Value next = hann_at(second_, bin);
    if (estimator_ == Estimator::difference)
        return {std::abs(std::arg(next / now))};
    if (estimator_ == Estimator::arctan)
        return {2 * std::atan(std::abs((next - now) / (next + now)))};
    return {bin < window_ / 2 ? 2 * std::asin(std::abs((next - now) / (2.0 * now)))
                              : 2 * std::acos(std::abs((next + now) / (2.0 * now)))};
}

/// Gamma of 3.27. The integrand is smooth and vanishes at both ends, so few points are enough.
PeakFinder::Value PeakFinder::window_response(const Motion& offset) const {
    constexpr int points = 12; // each way
    static const auto hann = [] {
        std::array<double, points> values{};
        for (int i = 0; i < points; ++i)
            values[i] = square(std::cos(pi / 2 * i / points));
        return values;
    }();
    const double step = static_cast<double>(window_) / (2 * points);
    const Value forward = std::polar(std::exp(offset.growth * step), offset.frequency * step);
    const Value backward = std::conj(forward) / std::norm(forward);
    Value bend_step = std::polar(1.0, offset.chirp * square(step) / 2);
    const Value bend_growth = bend_step * bend_step;
    Value after = 1;
    Value before = 1;
    Value bend = 1;
    Value sum = 1;
    for (int i = 1; i < points; ++i, bend_step *= bend_growth)
        sum += hann[i] * (bend *= bend_step) * ((after *= forward) + (before *= backward));
    return sum * step;
}

} // namespace acousma
