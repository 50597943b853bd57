#include "audio/partials/hierarchy.hpp"

#include <algorithm>
#include <array>
#include <complex>
#include <span>

namespace acousma {
namespace {

constexpr double control_step = 0.005;      // seconds between samples of a control signal
constexpr std::ptrdiff_t filter_reach = 40; // samples each way: a window of two or three vibrato periods

using Control = std::vector<double>;
using Phasors = std::vector<std::complex<double>>;

double taper(std::ptrdiff_t offset) {
    static const auto table = [] {
        std::array<double, filter_reach + 1> values{};
        for (std::size_t i = 0; i < values.size(); ++i)
            values[i] = square(std::cos(pi / 2 * static_cast<double>(i) / (filter_reach + 1)));
        return values;
    }();
    return table[std::abs(offset)];
}

/// What is left when a straight line, fitted round each sample, is taken away.
Control modulation_of(const Control& control) {
    Control rest(control.size());
    for (std::ptrdiff_t n = 0; n < std::ssize(control); ++n) {
        std::array<double, 3> moments{};
        std::array<double, 2> sums{};
        for (auto i = std::max(-filter_reach, -n); i <= std::min(filter_reach, std::ssize(control) - 1 - n);
             ++i) {
            const auto x = static_cast<double>(i);
            moments = {moments[0] + taper(i), moments[1] + taper(i) * x, moments[2] + taper(i) * x * x};
            sums = {sums[0] + taper(i) * control[n + i], sums[1] + taper(i) * x * control[n + i]};
        }
        const double determinant = moments[0] * moments[2] - square(moments[1]);
        rest[n] =
            determinant > 0 ? control[n] - (sums[0] * moments[2] - sums[1] * moments[1]) / determinant : 0;
    }
    return rest;
}

/// The slowly changing complex amplitude with which `signal` follows `carrier`, given as phases.
Phasors demodulated(const Control& signal, std::span<const double> carrier) {
    Phasors mixed(signal.size());
    for (std::size_t n = 0; n < signal.size(); ++n)
        mixed[n] = signal[n] * std::polar(2.0, -carrier[n]);
    Phasors smooth(signal.size());
    for (std::ptrdiff_t n = 0; n < std::ssize(signal); ++n)
        for (auto i = std::max(-filter_reach, -n); i <= std::min(filter_reach, std::ssize(signal) - 1 - n);
             ++i)
            smooth[n] += mixed[n + i] * (taper(i) / (filter_reach + 1));
    return smooth;
}

struct Controls {
    std::size_t first = 0; // on the grid that all partials share
    Control hz;
    Control amplitude;
};

Controls controls_of(const Partial& partial) {
    Controls controls{static_cast<std::size_t>(std::max(0.0, partial.front().time / control_step)), {}, {}};
    for (std::size_t n = controls.first; static_cast<double>(n) < partial.back().time / control_step + 1;
         ++n) {
        const Breakpoint point = interpolated(partial, static_cast<double>(n) * control_step);
        controls.hz.push_back(point.hz);
        controls.amplitude.push_back(point.amplitude);
    }
    return controls;
}

/// The unwrapped phase of the vibrato that the partials have in common.
Control vibrato_phase(std::span<const Controls> all, std::size_t length) {
    Control wobble(length);
    for (const Controls& controls : all) {
        const Control deviation = modulation_of(controls.hz);
        for (std::size_t n = 0; n < deviation.size(); ++n)
            wobble[controls.first + n] +=
                controls.amplitude[n] * std::clamp(deviation[n] / std::max(controls.hz[n], 1.0), -0.06, 0.06);
    }
    Control phase(length);
    const auto run_at = [&](double hz) {
        for (std::size_t n = 0; n < length; ++n)
            phase[n] = 2 * pi * hz * control_step * static_cast<double>(n);
        return demodulated(wobble, phase);
    };
    std::pair<double, double> strongest{-1, 5};
    for (int halves = 7; halves <= 18; ++halves) {
        double power = 0;
        for (const std::complex<double> value : run_at(halves / 2.0))
            power += std::norm(value);
        strongest = std::max(strongest, {power, halves / 2.0});
    }
    const Phasors drift = run_at(strongest.second);
    double turned = 0;
    for (std::size_t n = 1; n < length; ++n)
        phase[n] += turned += std::arg(drift[n] * std::conj(drift[n - 1]));
    return phase;
}

/// Replaces the control's modulation by one that is `factor` times as fast. The result is sampled at the
/// times that will lie on the grid after stretching.
Control quickened(const Control& control, std::span<const double> phase, double factor) {
    const Phasors depth = demodulated(modulation_of(control), phase);
    Control result;
    for (std::size_t out = 0; static_cast<double>(out) / factor < static_cast<double>(control.size() - 1);
         ++out) {
        const double place = static_cast<double>(out) / factor;
        const auto n = static_cast<std::size_t>(place);
        const double share = place - static_cast<double>(n);
        const double angle = std::lerp(phase[n], phase[n + 1], share);
        const std::complex<double> swap = std::polar(1.0, factor * angle) - std::polar(1.0, angle);
        result.push_back(std::lerp(control[n], control[n + 1], share) +
                         ((depth[n] * (1 - share) + depth[n + 1] * share) * swap).real());
    }
    return result;
}

} // namespace

void transpose(Partials& partials, double semitones) {
    if (semitones == 0)
        return;
    for (Partial& partial : partials.tracks)
        for (Breakpoint& point : partial)
            point.hz *= std::exp2(semitones / 12);
    partials.has_phase = false;
}

void stretch_plainly(Partials& partials, double factor) {
    if (factor == 1)
        return;
    for (Partial& partial : partials.tracks)
        for (Breakpoint& point : partial)
            point.time *= factor;
    partials.length = partials.length * factor;
    partials.has_phase = false;
}

void stretch(Partials& partials, double factor) {
    constexpr double shortest = 0.3; // a partial of under a vibrato period or two has none to keep
    std::vector<std::size_t> lasting;
    std::vector<Controls> all;
    std::size_t length = 0;
    for (std::size_t i = 0; i < partials.tracks.size() && factor != 1; ++i)
        if (const Partial& partial = partials.tracks[i];
            partial.back().time - std::max(partial.front().time, 0.0) > shortest) {
            lasting.push_back(i);
            all.push_back(controls_of(partial));
            length = std::max(length, all.back().first + all.back().hz.size());
        }
    stretch_plainly(partials, factor);
    const Control phase = vibrato_phase(all, length);
    for (std::size_t i = 0; i < all.size(); ++i) {
        const auto own_phase = std::span(phase).subspan(all[i].first);
        const Control hz = quickened(all[i].hz, own_phase, factor);
        const Control amplitude = quickened(all[i].amplitude, own_phase, factor);
        Partial& partial = partials.tracks[lasting[i]];
        partial.assign(hz.size(), {.phase = partial.front().phase});
        for (std::size_t n = 0; n < hz.size(); ++n)
            partial[n] = {(static_cast<double>(all[i].first) * factor + static_cast<double>(n)) *
                              control_step,
                          hz[n], std::max(amplitude[n], 0.0), partial[n].phase};
    }
}

} // namespace acousma
