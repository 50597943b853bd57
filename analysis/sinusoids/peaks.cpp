#include "analysis/sinusoids/peaks.hpp"

#include "audio/core/fast_math.hpp"
#include "audio/core/vectorised.hpp"
#include "audio/partials/cosine.hpp"

#include <algorithm>
#include <bit>
#include <utility>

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

/// The bits of each power that is a maximum above `floor`, and 0 for the others.
ACOUSMA_VECTORISED void keep_maxima(std::span<const float> powers, float floor,
                                    std::span<std::int32_t> heights) {
    for (std::size_t bin = 3; bin + 3 < powers.size(); ++bin) {
        const float power = powers[bin];
        const float rising = power > std::max(powers[bin - 1], floor) ? power : 0;
        heights[bin] = std::bit_cast<std::int32_t>(power < powers[bin + 1] ? 0 : rising);
    }
}

/// A height that `most` of `heights` exceed, or fewer if some are equal. By bisection, which unlike
/// `std::nth_element` has hardly a branch to guess.
ACOUSMA_VECTORISED std::int32_t height_exceeded_by(std::size_t most, std::span<const std::int32_t> heights) {
    std::int32_t low = 0;
    std::int32_t high = INT32_MAX;
    while (low < high) {
        const std::int32_t middle = low + (high - low) / 2;
        std::uint32_t above = 0;
        for (const std::int32_t height : heights)
            above += height > middle ? 1 : 0;
        if (above == most)
            return middle;
        low = above > most ? middle + 1 : low;
        high = above > most ? high : middle;
    }
    return high;
}

/// Peaks whose amplitudes and phases are still to be found, an array for each value, so that loops vectorise.
class PendingPeaks {
public:
    static constexpr std::size_t capacity = 16;
    static constexpr int points = 12; // at which the window is sampled, each way from its centre

    std::size_t size() const { return size_; }

    /// `value` is the spectrum at the peak's bin. The offset from that bin, the growth and the chirp are per
    /// step between those points.
    void add(std::complex<double> value, double offset, double growth, double chirp) {
        re_[size_] = static_cast<float>(value.real());
        im_[size_] = static_cast<float>(value.imag());
        turns_[size_] = static_cast<float>(offset * (0.5 / pi));
        growth_[size_] = static_cast<float>(growth);
        bend_[size_++] = static_cast<float>(chirp * (0.25 / pi));
    }

    /// Divides each value by the window's response, Gamma of 3.27, and gives it to the last of `peaks` (3.99,
    /// 3.100). The integrand is smooth and vanishes at both ends, so few points are enough.
    ACOUSMA_VECTORISED void finish(std::span<Peak> peaks) {
        Values sum_re;
        Values sum_im{};
        sum_re.fill(1);
        for (int point = 1; point < points; ++point) {
            const auto t = static_cast<float>(point);
            const float hann = 0.5F + 0.5F * cosine_of(t / (2 * points));
            for (std::size_t i = 0; i < capacity; ++i) {
                const float after = hann * fast_exp(growth_[i] * t);
                const float before = hann * hann / after;
                const float later = (bend_[i] * t + turns_[i]) * t;
                const float earlier = (bend_[i] * t - turns_[i]) * t;
                sum_re[i] += after * cosine_of(later) + before * cosine_of(earlier);
                sum_im[i] += after * cosine_of(later - 0.25F) + before * cosine_of(earlier - 0.25F);
            }
        }
        Values gain;
        Values phase;
        for (std::size_t i = 0; i < capacity; ++i) {
            gain[i] = 1 / std::sqrt(square(sum_re[i]) + square(sum_im[i]));
            phase[i] =
                fast_atan2(im_[i] * sum_re[i] - re_[i] * sum_im[i], re_[i] * sum_re[i] + im_[i] * sum_im[i]);
        }
        for (std::size_t i = 0; Peak & peak : peaks.last(std::exchange(size_, 0))) {
            peak.amplitude = gain[i] * std::sqrt(square<double>(re_[i]) + square<double>(im_[i]));
            peak.phase = phase[i++];
        }
    }

private:
    using Values = std::array<float, capacity>;

    std::size_t size_ = 0;
    Values re_{};
    Values im_{};
    Values turns_{};
    Values growth_{};
    Values bend_{};
};

} // namespace

PeakFinder::PeakFinder(std::size_t window, int rate, Estimator estimator)
    : window_(window), rate_(rate), estimator_(estimator), fft_(2 * window), plain_(window + 1),
      second_(window + 1), powers_(window + 1), maxima_(window), heights_(window) {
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
    const double step = length / (2 * PendingPeaks::points);
    PendingPeaks pending;
    for (const std::size_t bin : strongest_bins(most, least_amplitude)) {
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
        peaks.push_back({.hz = motion.frequency * rate_ * (0.5 / pi),
                         .growth = motion.growth * rate_,
                         .chirp = motion.chirp * square<double>(rate_) * (0.5 / pi)});
        pending.add(2 / step * hann_at(plain_, bin), offset * step, motion.growth * step,
                    motion.chirp * square(step));
        if (pending.size() == PendingPeaks::capacity)
            pending.finish(peaks);
    }
    if (pending.size() > 0)
        pending.finish(peaks);
    if (!std::ranges::is_sorted(peaks, {}, &Peak::hz))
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

/// In order of frequency. The loops write every candidate and count only those that pass, so as not to
/// branch.
std::span<const std::uint32_t> PeakFinder::strongest_bins(std::size_t most, double least_amplitude) {
    hann_powers(plain_, powers_);
    const auto floor = static_cast<float>(square(least_amplitude * static_cast<double>(window_) / 4));
    keep_maxima(powers_, floor, heights_);
    std::size_t count = 0;
    for (std::size_t bin = 3; bin + 3 < powers_.size(); ++bin) {
        const std::int32_t height = heights_[bin];
        maxima_[count] = static_cast<std::uint32_t>(bin);
        heights_[count] = height;
        count += height != 0 ? 1 : 0;
    }
    if (count <= most)
        return std::span(maxima_).first(count);
    const std::int32_t threshold = height_exceeded_by(most, std::span(heights_).first(count));
    std::size_t kept = 0;
    for (std::size_t i = 0; i < count; ++i) {
        maxima_[kept] = maxima_[i];
        kept += heights_[i] > threshold ? 1 : 0;
    }
    return std::span(maxima_).first(kept);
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

} // namespace acousma
