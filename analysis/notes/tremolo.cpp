#include "analysis/notes/tremolo.hpp"

#include "analysis/notes/lazy_series.hpp"
#include "analysis/sinusoids/analyse_partials.hpp"
#include "audio/spectrum/stft.hpp"

namespace acousma {
namespace {

class TremoloFinder {
public:
    explicit TremoloFinder(SharedClip clip) : clip_(std::move(clip)) {}
    TremoloFinder(const TremoloFinder&) = delete;
    TremoloFinder& operator=(const TremoloFinder&) = delete;

    std::complex<double> at(Seconds time) { return tremolo_.between(time.value / step); }

private:
    static constexpr double step = 0.01; // seconds between the values of every series
    static constexpr long reach = 35;    // steps each way, of the filters
    static constexpr long judged = 20;   // steps each way, over which a modulation must persist

    template <class Value>
    LazySeries<Value> series_of(Value (TremoloFinder::*value_at)(long)) {
        return LazySeries<Value>([this, value_at](long first) {
            std::vector<Value> piece;
            for (long n = first; n < first + LazySeries<Value>::piece; ++n)
                piece.push_back((this->*value_at)(n));
            return piece;
        });
    }

    static double bell(long offset, long half) {
        return smooth_step(1 - static_cast<double>(std::abs(offset)) / static_cast<double>(half));
    }

    Frames frame_of(long n) const { return frames_in({static_cast<double>(n) * step}, clip_->rate()); }

    /// The RMS over 30 ms, to a constant factor.
    double level_at(long n) {
        const Frames half = frames_in({0.015}, clip_->rate());
        const Buffer sound = clip_->read(frame_of(n) - half, 2 * half);
        double sum = 0;
        for (Frames i = 0; i < 2 * half; ++i)
            sum += bell(i - half, half) * (square(sound[0][i]) + square(sound[sound.channels() - 1][i]));
        return std::sqrt(sum);
    }

    /// The analytic signal of the level's modulation, from 3.5 to 10 Hz.
    std::complex<double> swing_at(long n) {
        static const auto taps = [] {
            std::vector<std::complex<double>> made(2 * reach + 1);
            std::complex<double> sum;
            for (long i = -reach; i <= reach; ++i) {
                for (int tenths = 20; tenths <= 120; ++tenths)
                    made[i + reach] += std::polar(0.2 * step * bell(i, reach),
                                                  2 * pi * tenths / 10 * step * static_cast<double>(i));
                sum += made[i + reach];
            }
            for (long i = -reach; i <= reach; ++i) // so that a steady level gives nothing
                made[i + reach] -= sum * bell(i, reach) / double{reach};
            return made;
        }();
        std::complex<double> swing;
        for (long i = -reach; i <= reach; ++i)
            swing += taps[i + reach] * levels_[n - i];
        return swing;
    }

    /// The cosine between the magnitude spectra a little before and after: near 1 if the same notes sound.
    double sameness_at(long n) const {
        Stft stft(nearest_power_of_two(0.046 * clip_->rate()));
        const auto spectrum_at = [&](long when) {
            const auto spectrum = stft.analyse(
                mono_of(*clip_, frame_of(when) - static_cast<Frames>(stft.window() / 2), stft.window())[0],
                0);
            return std::vector(spectrum.begin(), spectrum.end());
        };
        const std::vector<Complex> before = spectrum_at(n - judged * 3 / 4);
        const std::vector<Complex> after = spectrum_at(n + judged * 3 / 4);
        std::array<double, 3> sums{0, 1e-30, 1e-30};
        for (std::size_t bin = 0; bin < before.size(); ++bin)
            sums = {sums[0] + std::sqrt(std::norm(before[bin]) * std::norm(after[bin])),
                    sums[1] + std::norm(before[bin]), sums[2] + std::norm(after[bin])};
        return sums[0] / std::sqrt(sums[1] * sums[2]);
    }

    /// The confidence, from 0 to 1, that the modulation is a tremolo. The limits were tuned to accept
    /// synthetic tremolos and to reject the stems and records of the corpus.
    double certainty_at(long n) {
        double changes = 1e-30;
        double unexplained = 0;
        double least = INFINITY;
        double most = 1e-30;
        for (long i = n - judged; i <= n + judged; ++i) {
            const double change = levels_[i + 1] - levels_[i];
            changes += square(change);
            unexplained += square(change - (swings_[i + 1] - swings_[i]).real());
            least = std::min(least, std::abs(swings_[i]));
            most = std::max(most, std::abs(swings_[i]));
        }
        const double sure = smooth_step((0.25 - unexplained / changes) / 0.15) *
                            smooth_step((least / most - 0.45) / 0.2) *
                            smooth_step(least / (levels_[n] + 1e-30) / 0.02 - 1);
        return sure > 0 ? sure * smooth_step((sameness_at(n) - 0.6) / 0.2) : 0;
    }

    std::complex<double> tremolo_at(long n) {
        double sure = 0; // smoothed, and spread over what was judged
        for (long i = -judged; i <= judged; ++i)
            sure += certainties_[n + i] * bell(i, judged) / judged;
        if (sure == 0)
            return 0;
        double mean = 1e-30;
        for (long i = -reach; i <= reach; ++i)
            mean += (levels_[n + i] - swings_[n + i].real()) * bell(i, reach) / reach;
        const std::complex<double> depth = swings_[n] / mean;
        return smooth_step(1.5 * sure) * depth / std::max(1.0, std::abs(depth) / deepest_tremolo);
    }

    SharedClip clip_;
    LazySeries<double> levels_ = series_of(&TremoloFinder::level_at);
    LazySeries<std::complex<double>> swings_ = series_of(&TremoloFinder::swing_at);
    LazySeries<double> certainties_ = series_of(&TremoloFinder::certainty_at);
    LazySeries<std::complex<double>> tremolo_ = series_of(&TremoloFinder::tremolo_at);
};

} // namespace

Tremolo tremolo_of(SharedClip clip) {
    return [finder = std::make_shared<TremoloFinder>(std::move(clip))](Seconds time) {
        return finder->at(time);
    };
}

} // namespace acousma
