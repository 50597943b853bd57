#include "audio/spectrum/fft.hpp"

#include "audio/core/samples.hpp"
#include "audio/core/vectorised.hpp"

#include <fftw3.h>

#include <algorithm>
#include <map>
#include <mutex>

namespace acousma {
namespace {

fftwf_complex* as_fftw(Complex* values) {
    return reinterpret_cast<fftwf_complex*>(values);
}

/// The standard lays a complex number out as two floats; compilers vectorise better when told so.
std::span<const float> as_floats(std::span<const Complex> values) {
    return {reinterpret_cast<const float*>(values.data()), 2 * values.size()};
}

std::span<float> as_floats(std::span<Complex> values) {
    return {reinterpret_cast<float*>(values.data()), 2 * values.size()};
}

std::mutex planning; // FFTW's planner is not thread-safe

struct Plans {
    fftwf_plan forward = nullptr;
    fftwf_plan inverse = nullptr;
};

/// Plans last until the program ends. They are estimated, not measured, because a measured plan
/// rounds differently from run to run.
Plans plans_for(std::size_t size, float* time, Complex* spectrum) {
    static auto& known = *new std::map<std::size_t, Plans>; // never destroyed: threads may outlast main
    const std::scoped_lock lock(planning);
    Plans& plans = known[size];
    if (plans.forward == nullptr) {
        plans.forward = fftwf_plan_dft_r2c_1d(static_cast<int>(size), time, as_fftw(spectrum), FFTW_ESTIMATE);
        plans.inverse = fftwf_plan_dft_c2r_1d(static_cast<int>(size), as_fftw(spectrum), time, FFTW_ESTIMATE);
    }
    return plans;
}

} // namespace

void Fft::Free::operator()(void* memory) const noexcept {
    fftwf_free(memory);
}

Fft::Fft(std::size_t size)
    : size_(size), time_(fftwf_alloc_real(size)),
      spectrum_(reinterpret_cast<Complex*>(fftwf_alloc_complex(bins()))) {
    if (!time_ || !spectrum_)
        throw std::bad_alloc();
    const Plans plans = plans_for(size, time_.get(), spectrum_.get());
    forward_plan_ = plans.forward;
    inverse_plan_ = plans.inverse;
    std::ranges::fill(time(), 0.0F);
    std::ranges::fill(spectrum(), Complex());
}

void Fft::forward() noexcept {
    fftwf_execute_dft_r2c(forward_plan_, time_.get(), as_fftw(spectrum_.get()));
}

void Fft::inverse() noexcept {
    fftwf_execute_dft_c2r(inverse_plan_, as_fftw(spectrum_.get()), time_.get());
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
    first[0] = at(0)[0];
    second[0] = at(0)[1];
    for (std::size_t bin = 1; bin <= size_ / 2; ++bin) {
        const std::array up{both[2 * bin] * 0.5F, both[2 * bin + 1] * 0.5F};
        const std::array down{both[2 * (size_ - bin)] * 0.5F, both[2 * (size_ - bin) + 1] * 0.5F};
        a[2 * bin] = up[0] + down[0];
        a[2 * bin + 1] = up[1] - down[1];
        b[2 * bin] = up[1] + down[1];
        b[2 * bin + 1] = down[0] - up[0];
    }
}

void add_scaled(std::span<const Complex> a, float gain, std::span<Complex> sum) noexcept {
    add_scaled(as_floats(a), gain, as_floats(sum));
}

ACOUSMA_VECTORISED void add_product(std::span<const Complex> a, std::span<const Complex> b, float gain,
                                    std::span<Complex> sum) noexcept {
    const auto x = as_floats(a);
    const auto y = as_floats(b);
    const auto out = as_floats(sum);
    for (std::size_t bin = 0; bin < a.size(); ++bin) {
        const float re = x[2 * bin] * y[2 * bin] - x[2 * bin + 1] * y[2 * bin + 1];
        const float im = x[2 * bin] * y[2 * bin + 1] + x[2 * bin + 1] * y[2 * bin];
        out[2 * bin] += gain * re;
        out[2 * bin + 1] += gain * im;
    }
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
