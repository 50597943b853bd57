#pragma once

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

    /// Destroys `spectrum()`.
    void inverse() noexcept;

private:
    struct Free {
        void operator()(void* memory) const noexcept;
    };

    std::size_t size_;
    std::unique_ptr<float, Free> time_;
    std::unique_ptr<Complex, Free> spectrum_;
    fftwf_plan_s* forward_plan_; // shared by every transform of this size
    fftwf_plan_s* inverse_plan_;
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
