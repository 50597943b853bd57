#include "spatial/render/image_splitter.hpp"

#include "audio/core/samples.hpp"
#include "audio/core/vectorised.hpp"

namespace acousma {
namespace {

/// A frame whose side is 70 dB under its mid is all middle, and needs no transform.
constexpr double negligible_side = 1e-7;

/// For an axis at the very edge of the image, where the exact slope is infinite.
constexpr float steepest_slope = 8;

/// From `mid` and `side` to left, middle and right, of which the first two take their places.
///
/// A sound that is panned off the axis has a side signal in phase with its mid. The middle keeps the share of
/// the mid that leaves nothing in the further channel. Sound that is not coherent across the channels lowers
/// that share as in a Wiener filter. Powers are summed over three bins.
ACOUSMA_VECTORISED void split_bins(float* __restrict mid, float* __restrict side, float* __restrict third,
                                   const Buffer& powers, std::array<float, 2> axis) noexcept {
    constexpr float tiny = 1e-18F;
    const float left = axis[0];
    const float right = axis[1];
    const float left_slope = std::min(left / (right + tiny), steepest_slope);
    const float right_slope = std::min(right / (left + tiny), steepest_slope);
    const float* mids = powers[0].data();
    const float* sides = powers[1].data();
    const float* crosses = powers[2].data();
    for (std::size_t bin = 0, bins = powers.frames() - 2; bin < bins; ++bin) {
        const float mid_power = mids[bin] + mids[bin + 1] + mids[bin + 2] + tiny;
        const float side_share = (sides[bin] + sides[bin + 1] + sides[bin + 2]) / mid_power;
        const float pan = (crosses[bin] + crosses[bin + 1] + crosses[bin + 2]) / mid_power;
        const float off_axis = std::max(pan * left_slope, -pan * right_slope) + side_share - pan * pan;
        const float kept = std::max(1 - off_axis, 0.0F);
        const float gain = 1 / std::sqrt(1 - 2 * kept * (1 - kept) / (1 + side_share)); // keeps the power
        for (std::size_t i = 2 * bin; i < 2 * bin + 2; ++i) {
            const float whole = gain * mid[i];
            const float across = gain * side[i];
            mid[i] = left * (1 - kept) * whole + right * across;
            side[i] = kept * whole;
            third[i] = right * (1 - kept) * whole - left * across;
        }
    }
}

} // namespace

ImageSplitter::ImageSplitter(std::array<double, 2> axis, const ChannelCues& cues, int rate, std::size_t hop)
    : axis_{static_cast<float>(axis[0]), static_cast<float>(axis[1])},
      delays_{static_cast<std::size_t>(frames_in(std::max(cues.delay, Seconds()), rate)),
              static_cast<std::size_t>(frames_in(std::max(-cues.delay, Seconds()), rate))},
      polarity_(cues.inverted ? -1 : 1), window_(2 * hop),
      past_(2, 2 * hop + delays_[0] + delays_[1]), work_{Fft(2 * hop), Fft(2 * hop), Fft(2 * hop)},
      powers_(3, hop + 3), overlap_(3, hop), result_(count, hop) {
    for (std::size_t i = 0; i < window_.size(); ++i)
        window_[i] =
            static_cast<float>(std::sin(pi * (static_cast<double>(i) + 0.5) / static_cast<double>(2 * hop)));
}

const Buffer& ImageSplitter::take(const Buffer& hop) noexcept {
    const std::size_t half = hop.frames();
    for (std::size_t c = 0; c < 2; ++c) {
        std::ranges::copy(past_[c].last(half), result_[c].begin());
        std::ranges::copy(hop[c], std::shift_left(past_[c].begin(), past_[c].end(), std::ssize(hop[c])));
    }
    const auto lefts = past_[0].last(window_.size() + delays_[0]);
    const auto rights = past_[1].last(window_.size() + delays_[1]);
    const auto mid = work_[0].time();
    const auto side = work_[1].time();
    for (std::size_t i = 0; i < window_.size(); ++i) {
        const float first = window_[i] * lefts[i];
        const float second = window_[i] * rights[i] * polarity_;
        mid[i] = axis_[0] * first + axis_[1] * second;
        side[i] = axis_[1] * first - axis_[0] * second;
    }
    float scale = 1;
    if (energy(side) <= negligible_side * energy(mid)) {
        std::ranges::copy(mid, work_[1].time().begin());
        std::ranges::fill(work_[0].time(), 0.0F);
        std::ranges::fill(work_[2].time(), 0.0F);
    } else {
        split_spectrum();
        scale /= static_cast<float>(window_.size());
    }
    for (std::size_t k = 0; k < work_.size(); ++k) {
        const auto frame = work_[k].time();
        const auto overlap = overlap_[k];
        const auto out = result_[left + k];
        for (std::size_t i = 0; i < half; ++i) {
            out[i] = overlap[i] + scale * window_[i] * frame[i];
            overlap[i] = scale * window_[half + i] * frame[half + i];
        }
    }
    return result_;
}

void ImageSplitter::split_spectrum() noexcept {
    work_[0].forward();
    work_[1].forward();
    const auto mid = work_[0].spectrum();
    const auto side = work_[1].spectrum();
    const auto product = [](Complex a, Complex b) { return a.real() * b.real() + a.imag() * b.imag(); };
    for (std::size_t bin = 0; bin < mid.size(); ++bin) {
        powers_[0][bin + 1] = product(mid[bin], mid[bin]);
        powers_[1][bin + 1] = product(side[bin], side[bin]);
        powers_[2][bin + 1] = product(mid[bin], side[bin]);
    }
    const auto floats = [&](std::size_t k) { return reinterpret_cast<float*>(work_[k].spectrum().data()); };
    split_bins(floats(0), floats(1), floats(2), powers_, axis_);
    std::ranges::for_each(work_, &Fft::inverse);
}

} // namespace acousma
