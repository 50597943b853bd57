#include "analysis/sinusoids/refinement.hpp"

#include "audio/core/parallel.hpp"
#include "audio/partials/cosine.hpp"
#include "audio/partials/synthesis.hpp"
#include "audio/spectrum/fft.hpp"

#include <bit>

namespace acousma {
namespace {

/// Breakpoints within one lobe of the window see the same residual, and must share it. This counts those near
/// `points[index]`, the closer ones more. `points` are in order of frequency.
double count_in_lobe(std::span<Breakpoint* const> points, std::size_t index, double lobe_hz) {
    const auto distance = [&](std::ptrdiff_t k) {
        return std::abs(points[k]->hz - points[index]->hz) / lobe_hz;
    };
    double count = 1;
    for (const std::ptrdiff_t step : {-1, 1})
        for (auto k = static_cast<std::ptrdiff_t>(index) + step;
             k >= 0 && k < std::ssize(points) && distance(k) < 1; k += step)
            count += smooth_step(1 - distance(k));
    return count;
}

class Refiner {
public:
    Refiner(Partials& partials, std::size_t length, const Refinement& refinement)
        : frames_(length / refinement.hop / 2 * 2 + 6), hann_(refinement.window), hop_(refinement.hop),
          rate_(partials.rate) {
        for (Partial& partial : partials.tracks)
            for (std::size_t i = 1, frame = std::lround(partial[1].time * rate_ / static_cast<double>(hop_));
                 i + 1 < partial.size(); ++i)
                frames_[frame++].push_back(&partial[i]);
        const auto window = static_cast<double>(hann_.size());
        for (std::size_t i = 0; i < hann_.size(); ++i)
            hann_[i] =
                static_cast<float>(square(std::sin(pi * static_cast<double>(i) / window)) * 4 / window);
    }

    void take_in(std::span<const float> residual) {
        constexpr std::size_t run = 32; // frames to a task, which are transformed two at a time
        parallel_for((frames_.size() + run - 1) / run, [&](std::size_t task) {
            PairFft fft(std::bit_ceil(2 * hann_.size()));
            const auto half = std::ssize(hann_) / 2;
            const auto size = static_cast<Frames>(fft.size());
            const auto sample = [&](Frames n) {
                return n >= 0 && n < std::ssize(residual) ? residual[n] : 0;
            };
            for (std::size_t frame = task * run; frame < std::min(frames_.size(), (task + 1) * run);
                 frame += 2) {
                const auto centre = static_cast<Frames>(frame * hop_);
                for (Frames t = -half; t < half; ++t)
                    fft.time()[t < 0 ? t + size : t] =
                        hann_[t + half] *
                        Complex(sample(centre + t), sample(centre + static_cast<Frames>(hop_) + t));
                fft.forward();
                correct(frames_[frame], fft, 0);
                correct(frames_[frame + 1], fft, 1);
            }
        });
    }

private:
    void correct(std::span<Breakpoint*> points, const PairFft& fft, std::size_t which) const {
        const auto size = static_cast<double>(fft.size());
        constexpr double relaxation = 1.2; // over-relaxation, set on the corpus's tones
        const double lobe_hz = 2.0 * rate_ / static_cast<double>(hann_.size());
        if (!std::ranges::is_sorted(points, {}, &Breakpoint::hz))
            std::ranges::sort(points, {}, &Breakpoint::hz);
        for (std::size_t i = 0; i < points.size(); ++i) {
            Breakpoint& point = *points[i];
            const double place = std::clamp(point.hz / rate_ * size, 0.0, size / 2 - 1);
            const auto bin = static_cast<std::size_t>(place);
            const auto share = static_cast<float>(place - static_cast<double>(bin));
            const Complex missing = fft.at(bin)[which] * (1 - share) + fft.at(bin + 1)[which] * share;
            const auto turns = static_cast<float>(part_of_turn(point.phase / (2 * pi)));
            const Complex value =
                static_cast<float>(point.amplitude) * Complex(cosine_of(turns), cosine_of(turns - 0.25F)) +
                missing * static_cast<float>(relaxation / count_in_lobe(points, i, lobe_hz));
            point.amplitude = std::sqrt(std::norm(value));
            point.phase = std::arg(value);
        }
    }

    std::vector<std::vector<Breakpoint*>> frames_;
    std::vector<float> hann_;
    std::size_t hop_;
    int rate_;
};

} // namespace

void refine_partials(Partials& partials, std::span<const float> signal, const Refinement& refinement,
                     const Progress& progress) {
    if (refinement.rounds == 0)
        return;
    Refiner refiner(partials, signal.size(), refinement);
    for (int round = 0; round < refinement.rounds; ++round) {
        progress.report(static_cast<double>(round) / refinement.rounds);
        Buffer residual = synthesise(partials, partials.rate, 0, signal.size());
        std::ranges::transform(signal, residual[0], residual[0].begin(), std::minus());
        refiner.take_in(residual[0]);
    }
}

} // namespace acousma
