#include "analysis/calibration/responses.hpp"

#include "audio/core/error.hpp"
#include "audio/core/samples.hpp"
#include "audio/filters/resampler.hpp"
#include "audio/spectrum/fft.hpp"

#include <fmt/format.h>

#include <bit>

namespace acousma {
namespace {

/// Divides by a burst's spectrum, and band-limits with soft edges, since hard ones would ring before
/// the direct sound.
class Deconvolver {
public:
    Deconvolver(const Probe& probe, double rate, std::size_t length)
        : fft_(std::bit_ceil(length + static_cast<std::size_t>(2 * rate))),
          burst_frames_(std::llround(Probe::burst_length.value * rate)) {
        const Buffer burst = resampled(probe.burst(), probe.rate, rate);
        std::ranges::copy(burst[0], fft_.time().begin());
        fft_.forward();
        const double top = std::min(probe.highest_hz(), 0.45 * rate);
        const double floor = 1e-3 * energy(burst[0]); // a sweep's weakest bins are 20 dB above this
        const auto size = static_cast<double>(fft_.size());
        for (std::size_t bin = 0; bin < fft_.bins(); ++bin) {
            const double hz = static_cast<double>(bin) * rate / size;
            const double band = smooth_step((hz - 40) / 60) * smooth_step((top - hz) / (0.3 * top));
            const Complex value = fft_.spectrum()[bin];
            inverse_.push_back(std::conj(value) *
                               static_cast<float>(band / (size * (std::norm(value) + floor))));
        }
    }

    /// `count` frames from `first` on, delayed by `fraction` of a frame. `first` may be negative.
    Buffer run(const Buffer& recording, Frames first, std::size_t count, double fraction = 0) {
        Buffer out(recording.channels(), count);
        // Later bursts are left out, because the inverse of a noise would smear them over this one.
        const Frames end = std::min(static_cast<Frames>(recording.frames()),
                                    first + static_cast<Frames>(count) + burst_frames_);
        for (std::size_t c = 0; c < recording.channels(); ++c) {
            for (Frames i = 0; i < static_cast<Frames>(fft_.size()); ++i)
                fft_.time()[i] = first + i >= 0 && first + i < end ? recording[c][first + i] : 0;
            fft_.forward();
            const std::complex<double> step =
                std::polar(1.0, -2 * pi * fraction / static_cast<double>(fft_.size()));
            std::complex<double> turn = 1;
            for (std::size_t bin = 0; bin < fft_.bins(); ++bin, turn *= step)
                fft_.spectrum()[bin] *= inverse_[bin] * Complex(turn);
            fft_.inverse();
            std::copy_n(fft_.time().begin(), count, out[c].begin());
        }
        return out;
    }

private:
    Fft fft_;
    Frames burst_frames_;
    std::vector<Complex> inverse_;
};

/// Slides the probe's pattern of bursts along the peaks of the deconvolved recording.
Seconds find_start(const Buffer& recording, int rate, const Probe& probe) {
    constexpr std::size_t cells_a_second = 100;
    constexpr std::ptrdiff_t reach = 8; // cells either way, for loudspeakers at different distances
    const std::size_t cell = rate / cells_a_second;
    const std::size_t stride = 400 * cell;
    Deconvolver deconvolver(probe, rate, stride);
    std::vector<float> peaks;
    for (std::size_t first = 0; first < recording.frames(); first += stride) {
        const Buffer part = deconvolver.run(recording, static_cast<Frames>(first), stride);
        for (std::size_t i = 0; i < stride && first + i < recording.frames(); i += cell)
            peaks.push_back(std::max(peak(part[0].subspan(i, cell)), peak(part[1].subspan(i, cell))));
    }
    const double cell_seconds = static_cast<double>(cell) / rate;
    const float floor = peak(peaks) / 30 + 1e-20F;
    const auto near = [&](std::ptrdiff_t centre) {
        double best = 0;
        for (auto i = std::max<std::ptrdiff_t>(centre - reach, 0);
             i <= std::min(centre + reach, std::ssize(peaks) - 1); ++i)
            best = std::max(best, std::log1p(square(peaks[i] / floor)) *
                                      (1 - 0.01 * static_cast<double>(std::abs(i - centre))));
        return best;
    };
    std::vector<std::ptrdiff_t> pattern;
    for (std::size_t b = 0; b < probe.bursts(); ++b)
        pattern.push_back(std::lround(Probe::start_of(b).value / cell_seconds));
    std::pair<double, std::ptrdiff_t> best{-1, 0};
    for (std::ptrdiff_t start = -pattern.back(); start < std::ssize(peaks); ++start) {
        double score = 0;
        for (const std::ptrdiff_t offset : pattern)
            score += near(start + offset);
        if (score > best.first)
            best = {score, start};
    }
    return {static_cast<double>(best.second) * cell_seconds};
}

Responses cut_out(const Buffer& recording, double rate, const Probe& probe, Seconds start) {
    const auto length = static_cast<std::size_t>((Responses::lead + Probe::response_length).value * rate);
    Deconvolver deconvolver(probe, rate, length);
    Responses responses{rate, start, {}};
    for (std::size_t b = 0; b < probe.bursts(); ++b) {
        const double first = (start + Probe::start_of(b) - Responses::lead).value * rate;
        responses.bursts.push_back(
            deconvolver.run(recording, std::llround(first), length, std::round(first) - first));
    }
    return responses;
}

} // namespace

Responses responses_in(const Buffer& recording, int rate, const Probe& probe) {
    const Seconds start = find_start(recording, rate, probe);
    const Seconds missing = start + Probe::start_of(probe.speakers) + Probe::burst_length -
                            duration_of(static_cast<Frames>(recording.frames()), rate);
    if (missing > Seconds{0.1})
        throw Error(fmt::format("the take ends early, about {:.1f} s before the probe does", missing.value));
    if (start + Probe::start_of(0) < Seconds{-0.1})
        throw Error("the take starts late, after the probe had begun");

    Responses responses = cut_out(recording, rate, probe, start);
    const Likeness repeat = likeness(responses.bursts.front(), responses.bursts.back());
    const double drift = repeat.lag / ((Probe::start_of(probe.speakers) - Probe::start_of(0)).value * rate);
    if (repeat.correlation < 0.5 ||
        std::abs(drift) > 2e-3) // the first loudspeaker is at fault, as will be found
        return responses;
    return cut_out(recording, rate * (1 + drift), probe, start * (1 / (1 + drift)));
}

Likeness likeness(const Buffer& a, const Buffer& b) {
    constexpr std::size_t finer = 8;
    Fft fft(std::bit_ceil(a.frames() + b.frames()));
    Fft fine(finer * fft.size());
    std::vector<Complex> first(fft.bins());
    for (std::size_t c = 0; c < 2; ++c) {
        for (const Buffer* signal : {&a, &b}) {
            std::fill(std::ranges::copy((*signal)[c], fft.time().begin()).out, fft.time().end(), 0.0F);
            fft.forward();
            if (signal == &a)
                std::ranges::transform(fft.spectrum(), first.begin(), [](Complex x) { return std::conj(x); });
        }
        add_product(first, fft.spectrum(), 1, fine.spectrum());
    }
    fine.inverse();
    const auto curve = fine.time();
    const std::size_t top = std::ranges::max_element(curve) - curve.begin();
    const double before = curve[(top + curve.size() - 1) % curve.size()];
    const double after = curve[(top + 1) % curve.size()];
    const double between = (before - after) / (2 * (before - 2 * curve[top] + after) - 1e-30);
    const double scale = std::sqrt((energy(a[0]) + energy(a[1])) * (energy(b[0]) + energy(b[1]))) *
                         static_cast<double>(fft.size());
    return {curve[top] / (scale + 1e-30),
            std::remainder(static_cast<double>(top) + between, static_cast<double>(curve.size())) / finer};
}

} // namespace acousma
