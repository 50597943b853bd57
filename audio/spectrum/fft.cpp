#include "audio/spectrum/fft.hpp"

#include "audio/core/samples.hpp"
#include "audio/core/short_vectors.hpp"
#include "audio/core/vectorised.hpp"

#include <fftw3.h>

#include <algorithm>
#include <map>
#include <mutex>
#include <numbers>
#include <vector>

namespace acousma {
namespace {

fftwf_complex* as_fftw(Complex* values) {
    return reinterpret_cast<fftwf_complex*>(values);
}

fftwf_complex* as_fftw(float* pairs) {
    return reinterpret_cast<fftwf_complex*>(pairs);
}

/// The standard lays a complex number out as two floats; compilers vectorise better when told so.
std::span<const float> as_floats(std::span<const Complex> values) {
    return {reinterpret_cast<const float*>(values.data()), 2 * values.size()};
}

std::span<float> as_floats(std::span<Complex> values) {
    return {reinterpret_cast<float*>(values.data()), 2 * values.size()};
}

std::mutex planning; // FFTW's planner is not thread-safe

/// The last stage of a real transform that is made of a complex one of half the size, or the first stage of
/// its inverse. With M that half size, a = z[k] and b = conj(z[M - k]), it sets
/// z[k] and conj(z[M - k]) to scale (a + b) +- twiddles[k] (a - b), for k from 1 to M / 2.
ACOUSMA_VECTORISED void split_mirrored(std::span<Complex> z, std::span<const Complex> twiddles,
                                       float scale) noexcept {
    constexpr EightFloats conjugate{1, -1, 1, -1, 1, -1, 1, -1};
    const std::span<float> parts = as_floats(z);
    std::size_t low = 1;
    std::size_t high = z.size() - 1;
    for (; low + 7 <= high; low += 4, high -= 4) {
        const EightFloats up = vector_at(&parts[2 * low]);
        const EightFloats down = vector_at(&parts[2 * (high - 3)]);
        const EightFloats w = vector_at(as_floats(twiddles.subspan(low)).data());
        const EightFloats b = __builtin_shufflevector(down, down, 6, 7, 4, 5, 2, 3, 0, 1) * conjugate;
        const EightFloats even = scale * (up + b);
        EightFloats odd;
        multiply_complex(w, up - b, odd);
        const EightFloats mirrored = (even - odd) * conjugate;
        vector_at(&parts[2 * low]) = even + odd;
        vector_at(&parts[2 * (high - 3)]) =
            __builtin_shufflevector(mirrored, mirrored, 6, 7, 4, 5, 2, 3, 0, 1);
    }
    for (; low <= high; ++low, --high) {
        const Complex even = scale * (z[low] + std::conj(z[high]));
        const Complex odd = twiddles[low] * (z[low] - std::conj(z[high]));
        z[low] = even + odd;
        z[high] = std::conj(even - odd);
    }
}

} // namespace

/// Plans last until the program ends. They are estimated, not measured, because a measured plan rounds
/// differently from run to run. FFTW's estimated real transforms take up to twice as long as a complex one of
/// half the size with `split_mirrored`, so they serve only where that is impossible, or overflows the cache.
struct Fft::Plans {
    bool halved;
    fftwf_plan forward;
    fftwf_plan inverse;
    std::vector<Complex> forward_twiddles;
    std::vector<Complex> inverse_twiddles;

    Plans(int size, float* time, fftwf_complex* spectrum) : halved(size % 2 == 0 && size < 16384) {
        if (!halved) {
            forward = fftwf_plan_dft_r2c_1d(size, time, spectrum, FFTW_ESTIMATE);
            inverse = fftwf_plan_dft_c2r_1d(size, spectrum, time, FFTW_ESTIMATE);
            return;
        }
        forward = fftwf_plan_dft_1d(size / 2, as_fftw(time), spectrum, FFTW_FORWARD, FFTW_ESTIMATE);
        inverse = fftwf_plan_dft_1d(size / 2, spectrum, as_fftw(time), FFTW_BACKWARD, FFTW_ESTIMATE);
        for (int k = 0; k <= size / 4; ++k) {
            const double angle = 2 * std::numbers::pi * k / size;
            inverse_twiddles.emplace_back(static_cast<float>(-std::sin(angle)),
                                          static_cast<float>(std::cos(angle)));
            forward_twiddles.push_back(0.5F * std::conj(inverse_twiddles.back()));
        }
    }
};

void Fft::Free::operator()(void* memory) const noexcept {
    fftwf_free(memory);
}

Fft::Fft(std::size_t size)
    : size_(size), time_(fftwf_alloc_real(size)),
      spectrum_(reinterpret_cast<Complex*>(fftwf_alloc_complex(bins()))) {
    if (!time_ || !spectrum_)
        throw std::bad_alloc();
    std::ranges::fill(time(), 0.0F);
    std::ranges::fill(spectrum(), Complex());
    static auto& known = *new std::map<std::size_t, Plans>; // never destroyed: threads may outlast main
    const std::scoped_lock lock(planning);
    plans_ =
        &known.try_emplace(size, static_cast<int>(size), time_.get(), as_fftw(spectrum_.get())).first->second;
}

void Fft::forward() noexcept {
    forward(time());
}

void Fft::forward(std::span<const float> signal) noexcept {
    auto* samples = const_cast<float*>(signal.data()); // NOLINT(*-const-cast): FFTW only reads it
    if (fftwf_alignment_of(samples) != 0) {
        std::ranges::copy(signal, time_.get());
        samples = time_.get();
    }
    if (!plans_->halved)
        return fftwf_execute_dft_r2c(plans_->forward, samples, as_fftw(spectrum_.get()));
    const std::span<Complex> z = spectrum();
    fftwf_execute_dft(plans_->forward, as_fftw(samples), as_fftw(z.data()));
    split_mirrored(z.first(size_ / 2), plans_->forward_twiddles, 0.5F);
    z.back() = z[0].real() - z[0].imag();
    z[0] = z[0].real() + z[0].imag();
}

void Fft::inverse() noexcept {
    if (!plans_->halved)
        return fftwf_execute_dft_c2r(plans_->inverse, as_fftw(spectrum_.get()), time_.get());
    const std::span<Complex> z = spectrum();
    z[0] = {z[0].real() + z.back().real(), z[0].real() - z.back().real()};
    split_mirrored(z.first(size_ / 2), plans_->inverse_twiddles, 1);
    fftwf_execute_dft(plans_->inverse, as_fftw(z.data()), as_fftw(time_.get()));
}

void PairFft::Free::operator()(void* memory) const noexcept {
    fftwf_free(memory);
}

PairFft::PairFft(std::size_t size)
    : size_(size), values_(reinterpret_cast<Complex*>(fftwf_alloc_complex(2 * size))) {
    static auto& known = *new std::map<std::size_t, fftwf_plan>;
    if (!values_)
        throw std::bad_alloc();
    std::ranges::fill(time(), Complex());
    const std::scoped_lock lock(planning);
    fftwf_plan& plan = known[size];
    if (plan == nullptr)
        plan = fftwf_plan_dft_1d(static_cast<int>(size), as_fftw(values_.get()),
                                 as_fftw(values_.get() + size), FFTW_FORWARD, FFTW_ESTIMATE);
    plan_ = plan;
}

void PairFft::forward() noexcept {
    fftwf_execute_dft(plan_, as_fftw(values_.get()), as_fftw(values_.get() + size_));
}

ACOUSMA_VECTORISED void PairFft::spectra(std::span<Complex> first, std::span<Complex> second) const noexcept {
    const auto both = as_floats(std::span<const Complex>(values_.get() + size_, size_));
    const auto a = as_floats(first);
    const auto b = as_floats(second);
    const auto one_by_one = [&](std::size_t bin) {
        first[bin] = at(bin)[0];
        second[bin] = at(bin)[1];
    };
    constexpr EightFloats conjugate{1, -1, 1, -1, 1, -1, 1, -1};
    one_by_one(0);
    std::size_t bin = 1;
    for (; bin + 3 <= size_ / 2; bin += 4) {
        const EightFloats up = 0.5F * vector_at(&both[2 * bin]);
        const EightFloats reversed = 0.5F * conjugate * vector_at(&both[2 * (size_ - bin - 3)]);
        const EightFloats down = __builtin_shufflevector(reversed, reversed, 6, 7, 4, 5, 2, 3, 0, 1);
        vector_at(&a[2 * bin]) = up + down;
        vector_at(&b[2 * bin]) = conjugate * __builtin_shufflevector(up - down, up, 1, 0, 3, 2, 5, 4, 7, 6);
    }
    for (; bin <= size_ / 2; ++bin)
        one_by_one(bin);
}

void add_scaled(std::span<const Complex> a, float gain, std::span<Complex> sum) noexcept {
    add_scaled(as_floats(a), gain, as_floats(sum));
}

ACOUSMA_VECTORISED void add_product(std::span<const Complex> a, std::span<const Complex> b, float gain,
                                    std::span<Complex> sum) noexcept {
    const auto x = as_floats(a);
    const auto y = as_floats(b);
    const auto out = as_floats(sum);
    std::size_t bin = 0;
    for (; bin + 4 <= a.size(); bin += 4) {
        const EightFloats first = vector_at(&x[2 * bin]);
        const EightFloats second = vector_at(&y[2 * bin]);
        EightFloats product;
        multiply_complex(first, second, product);
        vector_at(&out[2 * bin]) += gain * product;
    }
    for (; bin < a.size(); ++bin)
        sum[bin] += gain * (a[bin] * b[bin]);
}

void cosine_transform(std::span<float> values) {
    static auto& known = *new std::map<std::size_t, fftwf_plan>;
    std::unique_lock lock(planning);
    fftwf_plan& plan = known[values.size()];
    if (plan == nullptr)
        plan = fftwf_plan_r2r_1d(static_cast<int>(values.size()), values.data(), values.data(), FFTW_REDFT11,
                                 FFTW_ESTIMATE | FFTW_UNALIGNED);
    lock.unlock();
    fftwf_execute_r2r(plan, values.data(), values.data());
    const float scale = 1 / std::sqrt(2 * static_cast<float>(values.size()));
    apply_ramp(scale, scale, values);
}

std::size_t nearest_power_of_two(double size) {
    return std::size_t{1} << std::lround(std::log2(std::max(size, 1.0)));
}

} // namespace acousma
