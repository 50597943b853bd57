#pragma once

#include "audio/core/units.hpp"
#include "audio/spectrum/fft.hpp"

#include <array>
#include <cstdint>
#include <vector>

namespace acousma {

/// A sinusoid round the centre of a frame (Marchand 2008, 3.18):
/// amplitude exp(growth t) cos(phase + 2 pi hz t + pi chirp t^2).
struct Peak {
    double hz = 0;
    double amplitude = 0;
    double phase = 0;
    double growth = 0; ///< nepers a second
    double chirp = 0;  ///< hertz a second
};

/// Sections 3.2.3 and 3.2.4. The last three assume a stationary sinusoid.
enum class Estimator { reassignment, derivative, quadratic, difference, trigonometric, arctan };

/// Finds the sinusoids in frames of one signal, through a Hann window.
class PeakFinder {
public:
    /// `window` is in samples, and even.
    PeakFinder(std::size_t window, int rate, Estimator estimator);

    /// The `most` strongest peaks above `least_amplitude` round sample `centre`, in order of frequency.
    std::vector<Peak> find(std::span<const float> signal, Frames centre, std::size_t most,
                           double least_amplitude = 0);

private:
    using Value = std::complex<double>;

    /// Per sample: radians, nepers and radians per sample.
    struct Motion {
        double frequency = 0;
        double growth = 0;
        double chirp = 0;
    };

    void transform(std::span<const float> signal, Frames centre);
    void differentiate(std::span<const float> signal, Frames centre);
    std::span<const std::uint32_t> strongest_bins(std::size_t most, double least_amplitude);
    Motion by_reassignment(std::size_t bin) const;
    Motion by_derivative(std::size_t bin) const;
    Motion by_parabolas(std::size_t bin) const;
    Motion by_next_frame(std::size_t bin) const;
    double frequency_of(std::size_t bin) const {
        return pi * static_cast<double>(bin) / static_cast<double>(window_);
    }

    std::size_t window_;
    int rate_;
    Estimator estimator_;
    PairFft fft_;
    // Unwindowed and padded to twice the length. A Hann window is then a sum of bins two apart, and so
    // are its derivatives, which saves three transforms.
    std::vector<Complex> plain_;
    std::vector<Complex> second_; // of the signal times `weights_`, or else of the next frame
    std::vector<float> weights_;  // time in windows, a Gaussian or the Hann window, by the estimator
    std::array<std::vector<float>, 3> derivatives_; // of order 0, 1 and 2, windowed
    std::vector<float> powers_;
    std::vector<std::uint32_t> maxima_;
    std::vector<std::int32_t> heights_; // their powers' bits, which order as the powers do
};

} // namespace acousma
