#include "analysis/sinusoids/refinement.hpp"

#include "audio/core/fast_math.hpp"
#include "audio/core/parallel.hpp"
#include "audio/core/short_vectors.hpp"
#include "audio/core/vectorised.hpp"
#include "audio/partials/cosine.hpp"
#include "audio/spectrum/fft.hpp"

#include <bit>

namespace acousma {
namespace {

/// A `Segment` of the default orders in single precision, in a time that runs from 0 to 1.
struct HopSegment {
    std::array<float, 4> turns;
    std::array<float, 2> amplitude;
};

HopSegment segment_between(const Breakpoint& from, const Breakpoint& to, double seconds) {
    const double f0 = from.hz * seconds;
    const double f1 = to.hz * seconds;
    const double d = (f0 + f1) / 2 - part_of_turn((f0 + f1) / 2 - (to.phase - from.phase) * (0.5 / pi));
    return {{static_cast<float>(part_of_turn(from.phase * (0.5 / pi))), static_cast<float>(f0),
             static_cast<float>(3 * d - 2 * f0 - f1), static_cast<float>(f0 + f1 - 2 * d)},
            {static_cast<float>(from.amplitude), static_cast<float>(to.amplitude - from.amplitude)}};
}

/// Subtracts segments that all last `hop` samples, and begin with `sound`. That they do makes this five times
/// as fast as `synthesise`: the sum stays in registers, four vectors at a time.
ACOUSMA_VECTORISED void subtract_segments(std::span<const HopSegment> segments, std::size_t hop,
                                          std::span<float> sound) {
    // cos(2 pi x) for x from -0.5 to 0.5, to 112 dB, as a polynomial in x squared.
    constexpr std::array cosine{-21.0767492F, 58.7904921F,  -85.2716222F,
                                64.9287466F,  -19.7389805F, 0.99999889F};
    constexpr float rounder = 0x1.8p23; // adding it drops the fraction
    constexpr std::size_t vectors = 4;
    using Run = std::array<EightFloats, vectors>;
    for (std::size_t first = 0; first < sound.size(); first += 8 * vectors) {
        Run time;
        for (std::size_t v = 0; v < vectors; ++v)
            time[v] = (EightFloats{0, 1, 2, 3, 4, 5, 6, 7} + static_cast<float>(first + 8 * v)) /
                      static_cast<float>(hop);
        Run sum{};
        for (const auto& [turns, amplitude] : segments) {
            Run squared;
            Run value;
            for (std::size_t v = 0; v < vectors; ++v)
                squared[v] = turns[0] + time[v] * (turns[1] + time[v] * (turns[2] + time[v] * turns[3]));
            for (std::size_t v = 0; v < vectors; ++v) {
                squared[v] -= (squared[v] + rounder) - rounder;
                squared[v] *= squared[v];
                value[v] = cosine[0] * squared[v] + cosine[1];
            }
            for (std::size_t term = 2; term < cosine.size(); ++term)
                for (std::size_t v = 0; v < vectors; ++v)
                    value[v] = value[v] * squared[v] + cosine[term];
            for (std::size_t v = 0; v < vectors; ++v)
                sum[v] += (amplitude[0] + time[v] * amplitude[1]) * value[v];
        }
        const auto samples = std::bit_cast<std::array<float, 8 * vectors>>(sum);
        for (std::size_t i = 0; i < std::min(samples.size(), sound.size() - first); ++i)
            sound[first + i] -= samples[i];
    }
}

/// The breakpoints of one frame, an array for each of their values, so that loops over them vectorise.
struct FramePoints {
    std::vector<float> lobes; // the frequency, in lobes of the window
    std::vector<float> amplitude;
    std::vector<float> turns;
    std::vector<Complex> missing; // the residual at that frequency
    std::vector<float> sharers;

    void resize(std::size_t count) {
        for (std::vector<float>* values : {&lobes, &amplitude, &turns, &sharers})
            values->resize((count + 7) / 8 * 8);
        missing.resize(lobes.size());
    }
};

/// Adds the residual to the first `count` points. Those within one lobe of the window see the same residual
/// and must share it, the closer ones more.
ACOUSMA_VECTORISED void add_residual(FramePoints& points, std::size_t count) {
    constexpr float relaxation = 1.2F; // over-relaxation, set on the corpus's tones
    for (std::size_t i = 0; i < count; i += 8) {
        EightFloats sharers{};
        for (const float other : std::span(points.lobes).first(count)) {
            const EightFloats distance = vector_at(&points.lobes[i]) - other;
            EightFloats near = 1 - (distance < 0 ? -distance : distance);
            near = near > 0 ? near : 0;
            sharers += near * near * (3 - 2 * near);
        }
        vector_at(&points.sharers[i]) = sharers;
    }
    for (std::size_t i = 0; i < points.lobes.size(); ++i) {
        const float share = relaxation / std::max(points.sharers[i], 1.0F);
        const float re = points.amplitude[i] * cosine_of(points.turns[i]) + share * points.missing[i].real();
        const float im =
            points.amplitude[i] * cosine_of(points.turns[i] - 0.25F) + share * points.missing[i].imag();
        points.amplitude[i] = std::sqrt(re * re + im * im);
        points.turns[i] = fast_atan2(im, re) * static_cast<float>(0.5 / pi);
    }
}

class Refiner {
public:
    Refiner(Partials& partials, std::size_t length, const Refinement& refinement)
        : frames_(length / refinement.hop / 2 * 2 + 6), hann_(refinement.window), hop_(refinement.hop),
          rate_(partials.rate) {
        for (Frame& frame : frames_)
            frame.points.reserve(32);
        for (Partial& partial : partials.tracks) {
            std::size_t frame = std::lround(partial[1].time * rate_ / static_cast<double>(hop_));
            if (frame > 0)
                frames_[frame - 1].births.push_back(partial.data());
            for (std::size_t i = 1; i + 1 < partial.size(); ++i)
                frames_[frame++].points.push_back(&partial[i]);
        }
        const auto window = static_cast<double>(hann_.size());
        for (std::size_t i = 0; i < hann_.size(); ++i)
            hann_[i] =
                static_cast<float>(square(std::sin(pi * static_cast<double>(i) / window)) * 4 / window);
    }

    void subtract_from(std::span<float> sound) const {
        const double seconds = static_cast<double>(hop_) / rate_;
        for_runs([&](std::size_t first, std::size_t end) {
            std::vector<HopSegment> segments;
            for (std::size_t frame = first; frame < end && frame * hop_ < sound.size(); ++frame) {
                segments.clear();
                for (const auto* starts : {&frames_[frame].births, &frames_[frame].points})
                    for (const Breakpoint* point : *starts) {
                        __builtin_prefetch(point + 2);
                        if (std::max(std::abs(point[0].hz), std::abs(point[1].hz)) < rate_ / 2.0)
                            segments.push_back(segment_between(point[0], point[1], seconds));
                    }
                subtract_segments(segments, hop_,
                                  sound.subspan(frame * hop_, std::min(hop_, sound.size() - frame * hop_)));
            }
        });
    }

    void take_in(std::span<const float> residual) {
        for_runs([&](std::size_t first, std::size_t end) {
            PairFft fft(std::bit_ceil(2 * hann_.size()));
            FramePoints work;
            const auto half = std::ssize(hann_) / 2;
            const auto size = static_cast<Frames>(fft.size());
            const auto sample = [&](Frames n) {
                return n >= 0 && n < std::ssize(residual) ? residual[n] : 0;
            };
            for (std::size_t frame = first; frame < end; frame += 2) { // two to a transform
                const auto centre = static_cast<Frames>(frame * hop_);
                for (Frames t = -half; t < half; ++t)
                    fft.time()[t < 0 ? t + size : t] =
                        hann_[t + half] *
                        Complex(sample(centre + t), sample(centre + static_cast<Frames>(hop_) + t));
                fft.forward();
                correct(frames_[frame].points, fft, 0, work);
                correct(frames_[frame + 1].points, fft, 1, work);
            }
        });
    }

private:
    struct Frame {
        std::vector<Breakpoint*> points;
        std::vector<Breakpoint*> births; // the silent first breakpoints, which stay so
    };

    void for_runs(const std::function<void(std::size_t, std::size_t)>& work) const {
        constexpr std::size_t run = 64; // frames to a task
        parallel_for((frames_.size() + run - 1) / run,
                     [&](std::size_t task) { work(task * run, std::min(frames_.size(), (task + 1) * run)); });
    }

    void correct(std::span<Breakpoint*> points, const PairFft& fft, std::size_t which,
                 FramePoints& work) const {
        const auto size = static_cast<double>(fft.size());
        const double bins_per_hz = size / rate_;
        const double lobes_per_hz = static_cast<double>(hann_.size()) / (2.0 * rate_);
        work.resize(points.size());
        for (std::size_t i = 0; i < points.size(); ++i) {
            const Breakpoint& point = *points[i];
            __builtin_prefetch(&point + 2); // too many partials run side by side for the processor to foresee
            const double place = std::clamp(point.hz * bins_per_hz, 0.0, size / 2 - 1);
            const auto bin = static_cast<int>(place);
            const auto share = static_cast<float>(place - bin);
            work.missing[i] = fft.at(bin)[which] * (1 - share) + fft.at(bin + 1)[which] * share;
            work.lobes[i] = static_cast<float>(point.hz * lobes_per_hz);
            work.amplitude[i] = static_cast<float>(point.amplitude);
            work.turns[i] = static_cast<float>(part_of_turn(point.phase * (0.5 / pi)));
        }
        add_residual(work, points.size());
        for (std::size_t i = 0; i < points.size(); ++i) {
            points[i]->amplitude = work.amplitude[i];
            points[i]->phase = 2 * pi * work.turns[i];
        }
    }

    std::vector<Frame> frames_;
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
    std::vector<float> residual;
    for (int round = 0; round < refinement.rounds; ++round) {
        progress.report(static_cast<double>(round) / refinement.rounds);
        residual.assign(signal.begin(), signal.end());
        refiner.subtract_from(residual);
        refiner.take_in(residual);
    }
}

} // namespace acousma
