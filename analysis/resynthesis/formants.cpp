#include "analysis/resynthesis/formants.hpp"

#include "audio/core/units.hpp"
#include "audio/partials/cosine.hpp"

#include <algorithm>
#include <numeric>

namespace acousma {
namespace {

float wave(double turns) {
    return cosine_of(static_cast<float>(part_of_turn(turns)));
}

/// A greedy fit. The next carrier is the harmonic with the largest deficit, and it gets the shape that fits
/// best there. Amplitudes are compared by their square roots, which is closer to loudness.
template <class Formant>
std::vector<Formant> fit_greedily(std::span<const double> wanted, std::size_t count,
                                  const std::vector<Formant>& shapes) {
    constexpr int widest = 24; // harmonics each way that a formant can matter to
    const auto ranks = static_cast<int>(wanted.size());
    std::vector<double> made(ranks);
    const auto lack = [&](int rank, double added) {
        return std::sqrt(wanted[rank - 1]) - std::sqrt(std::abs(made[rank - 1] + added));
    };
    std::vector<Formant> formants;
    while (formants.size() < count && ranks > 0) {
        int carrier = 1;
        for (int rank = 2; rank <= ranks; ++rank)
            carrier = lack(rank, 0) > lack(carrier, 0) ? rank : carrier;
        if (lack(carrier, 0) <= 0)
            break;
        double least = INFINITY;
        Formant& best = formants.emplace_back(shapes.front());
        for (Formant shape : shapes) {
            shape.carrier = carrier;
            shape.amplitude = (std::copysign(wanted[carrier - 1], made[carrier - 1]) - made[carrier - 1]) /
                              shape.harmonic(carrier);
            double error = 0;
            for (int rank = std::max(1, carrier - widest); rank <= std::min(ranks, carrier + widest); ++rank)
                error += square(lack(rank, shape.harmonic(rank)));
            if (error < least) {
                least = error;
                best = shape;
            }
        }
        for (int rank = 1; rank <= ranks; ++rank)
            made[rank - 1] += best.harmonic(rank);
    }
    // A fit of square roots is too loud in its sidebands.
    const auto power_of = [](const auto& harmonics) {
        return std::inner_product(harmonics.begin(), harmonics.end(), harmonics.begin(), 1e-30);
    };
    for (const double gain = std::sqrt(power_of(wanted) / power_of(made)); Formant & formant : formants)
        formant.amplitude *= gain;
    return formants;
}

/// 3.195, with frequencies as harmonics of the fundamental: `count` cosines from `first` in steps of `step`.
void add_summed(std::span<const double> turns, double amplitude, double ratio, int first, int step, int count,
                std::span<float> out) {
    const double last = std::pow(ratio, count);
    for (std::size_t n = 0; n < out.size(); ++n) {
        const double t = turns[n];
        const double sum =
            wave(first * t) - ratio * wave((first - step) * t) +
            last * (ratio * wave((first + (count - 1) * step) * t) - wave((first + count * step) * t));
        out[n] += static_cast<float>(amplitude * sum / (1 - 2 * ratio * wave(t) + square(ratio)));
    }
}

} // namespace

FmFormant::FmFormant(double index) : index_(index) {
    for (int n = 0; n < std::ssize(bessel_); ++n)
        bessel_[n] = jn(n, index);
}

double FmFormant::harmonic(int rank) const {
    const auto sideband = [this](int n) {
        const double size = std::abs(n) < std::ssize(bessel_) ? bessel_[std::abs(n)] : 0;
        return n < 0 && n % 2 != 0 ? -size : size;
    };
    return amplitude * (sideband(rank - carrier) - sideband(-rank - carrier));
}

void FmFormant::add_to(std::span<const double> turns, std::span<float> out) const {
    for (std::size_t n = 0; n < out.size(); ++n)
        out[n] += static_cast<float>(amplitude) *
                  wave(carrier * turns[n] + index_ / (2 * pi) * wave(turns[n] - 0.25) - 0.25);
}

double SummedFormant::harmonic(int rank) const {
    double value = rank > highest ? 0 : amplitude;
    for (int step = std::abs(rank - carrier); step > 0 && value != 0; --step)
        value *= rank < carrier ? below : above;
    return value;
}

void SummedFormant::add_to(std::span<const double> turns, std::span<float> out) const {
    add_summed(turns, amplitude, above, carrier, 1, highest - carrier + 1, out);
    add_summed(turns, amplitude * below, below, carrier - 1, -1, carrier - 1, out);
}

std::vector<FmFormant> fit_fm_formants(std::span<const double> amplitudes, std::size_t count) {
    static const std::vector<FmFormant> shapes = [] {
        std::vector<FmFormant> all;
        for (const double index : {0.0, 0.1, 0.2, 0.4, 0.7, 1.0, 1.4})
            all.emplace_back(index);
        return all;
    }();
    return fit_greedily(amplitudes, count, shapes);
}

std::vector<SummedFormant> fit_summed_formants(std::span<const double> amplitudes, std::size_t count) {
    constexpr std::array ratios{0.0, 0.15, 0.35, 0.6, 0.85};
    std::vector<SummedFormant> shapes;
    for (const double below : ratios)
        for (const double above : ratios)
            shapes.push_back({below, above, static_cast<int>(amplitudes.size())});
    return fit_greedily(amplitudes, count, shapes);
}

double harmonic_comb(double turns, int count) {
    const double half = pi * part_of_turn(turns);
    return std::abs(half) < 1e-9 ? count
                                 : std::cos((count + 1) * half) * std::sin(count * half) / std::sin(half);
}

} // namespace acousma
