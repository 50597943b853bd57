#pragma once

#include <array>
#include <complex>
#include <cstddef>
#include <memory>
#include <span>

struct fftwf_plan_s;

namespace acousma {

using Complex = std::complex<float>;

/// A real Fourier transform with its own buffers: fill `time()`, call `forward()`, read `spectrum()`,
/// or the other way with `inverse()`. Neither direction scales, so a round trip multiplies by `size()`.
/// Build on any thread; the transforms are safe in the device callback.
class Fft {
public:
    explicit Fft(std::size_t size);

    std::size_t size() const noexcept { return size_; }
    std::size_t bins() const noexcept { return size_ / 2 + 1; }

    std::span<float> time() noexcept { return {time_.get(), size_}; }
    std::span<Complex> spectrum() noexcept { return {spectrum_.get(), bins()}; }

    void forward() noexcept;

    /// The same for `size()` samples that lie elsewhere. It may overwrite `time()`.
    void forward(std::span<const float> signal) noexcept;

    /// Destroys `spectrum()`.
    void inverse() noexcept;

private:
    struct Free {
        void operator()(void* memory) const noexcept;
    };
    struct Plans;

    std::size_t size_;
    std::unique_ptr<float, Free> time_;
    std::unique_ptr<Complex, Free> spectrum_;
    const Plans* plans_; // shared by every transform of this size
};

/// The transforms of two real signals for the price of one complex transform, which FFTW also plans a
/// hundred times sooner. Rounding in each is relative to the larger of the two.
class PairFft {
public:
    explicit PairFft(std::size_t size);

    std::size_t size() const noexcept { return size_; }

    /// The first signal is the real part, and the second the imaginary. They start silent, and are kept.
    std::span<Complex> time() noexcept { return {values_.get(), size_}; }

    void forward() noexcept;

    /// Both signals' values in a bin from 0 to `size() / 2`.
    std::array<Complex, 2> at(std::size_t bin) const noexcept {
        const Complex up = values_.get()[size_ + bin];
        const Complex down = values_.get()[bin == 0 ? size_ : 2 * size_ - bin];
        return {Complex(up.real() + down.real(), up.imag() - down.imag()) * 0.5F,
                Complex(up.imag() + down.imag(), down.real() - up.real()) * 0.5F};
    }

    /// All of those at once.
    void spectra(std::span<Complex> first, std::span<Complex> second) const noexcept;

private:
    struct Free {
        void operator()(void* memory) const noexcept;
    };

    std::size_t size_;
    std::unique_ptr<Complex, Free> values_; // the signal, and then its transform
    fftwf_plan_s* plan_;
};

/// sum += gain * a, bin by bin.
void add_scaled(std::span<const Complex> a, float gain, std::span<Complex> sum) noexcept;

/// sum += gain * a * b, bin by bin.
void add_product(std::span<const Complex> a, std::span<const Complex> b, float gain,
                 std::span<Complex> sum) noexcept;

/// The orthonormal DCT-IV, in place. It is its own inverse.
void cosine_transform(std::span<float> values);

/// The power of two nearest to `size`, by ratio.
std::size_t nearest_power_of_two(double size);

} // namespace acousma
