#pragma once

#include "audio/filters/bell.hpp"

#include <span>

namespace acousma {

/// A second-order filter with its state, in transposed direct form II. Double precision keeps a low
/// crossover quiet at high rates. A default one passes sound unchanged.
class Biquad {
public:
    Biquad() = default;

    /// Butterworth. Two in a row make one side of a Linkwitz-Riley crossover.
    static Biquad low_pass(double hz, int rate) {
        const double k = std::tan(pi * hz / rate);
        return butterworth(k, k * k, 2 * k * k);
    }
    static Biquad high_pass(double hz, int rate) { return butterworth(std::tan(pi * hz / rate), 1, -2); }

    /// The sum of the two sides of that crossover.
    static Biquad all_pass(double hz, int rate) {
        const Biquad poles = low_pass(hz, rate);
        return {poles.a2_, poles.a1_, 1, poles.a1_, poles.a2_};
    }

    /// First order: no change at the bottom, `gain` at the top, and half-way in decibels at `hz`.
    static Biquad high_shelf(double hz, Decibels gain, int rate) {
        const double top = amplitude(gain);
        const double k = std::tan(pi * std::fmin(hz / rate, 0.45)) * std::sqrt(top);
        return {(top + k) / (1 + k), (k - top) / (1 + k), 0, (k - 1) / (1 + k), 0};
    }

    static Biquad bell(const Bell& band, int rate) {
        if (!band.fits(rate))
            return {};
        const double k = std::tan(pi * band.hz / rate);
        const double a = std::pow(10, band.gain.value / 40);
        const double scale = 1 / (1 + k / (a * band.q) + k * k);
        const double middle = 2 * (k * k - 1) * scale;
        return {(1 + k * a / band.q + k * k) * scale, middle, (1 - k * a / band.q + k * k) * scale, middle,
                (1 - k / (a * band.q) + k * k) * scale};
    }

    void process(std::span<float> samples) noexcept {
        for (float& sample : samples) {
            const double in = sample;
            const double out = b0_ * in + state1_;
            state1_ = b1_ * in - a1_ * out + state2_;
            state2_ = b2_ * in - a2_ * out;
            sample = static_cast<float>(out);
        }
        settle();
    }

    struct Task {
        Biquad* filter;
        float* samples;
    };
    static constexpr std::size_t most_together = 8;

    /// `process` for up to `most_together` different filters and signals, in the time of one. The result is
    /// the same to the bit. `frames` is a multiple of 4.
    static void process_together(std::span<const Task> tasks, std::size_t frames) noexcept;

private:
    void settle() noexcept {
        if (std::abs(state1_) + std::abs(state2_) < 1e-30) // silence would end in denormals, which are slow
            state1_ = state2_ = 0;
    }

    Biquad(double b0, double b1, double b2, double a1, double a2)
        : b0_(b0), b1_(b1), b2_(b2), a1_(a1), a2_(a2) {}

    static Biquad butterworth(double k, double outer, double middle) {
        const double scale = 1 / (1 + std::numbers::sqrt2 * k + k * k);
        return {outer * scale, middle * scale, outer * scale, 2 * (k * k - 1) * scale,
                (1 - std::numbers::sqrt2 * k + k * k) * scale};
    }

    double b0_ = 1;
    double b1_ = 0;
    double b2_ = 0;
    double a1_ = 0;
    double a2_ = 0;
    double state1_ = 0;
    double state2_ = 0;
};

} // namespace acousma
