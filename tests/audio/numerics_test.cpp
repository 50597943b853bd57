#include "audio/core/fast_math.hpp"
#include "audio/core/samples.hpp"
#include "audio/filters/biquad.hpp"
#include "audio/spectrum/fft.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/signals.hpp"

namespace acousma::test {

TEST_CASE("a real transform of any size is the Fourier transform, and its inverse undoes it") {
    const auto size = GENERATE(as<std::size_t>{}, 2, 6, 15, 16, 30, 36, 770, 16384);
    const std::size_t offset = GENERATE(0, 1); // aligned or not
    const Buffer sound = noise(1, size + 1);
    const auto signal = sound[0].subspan(offset, size);
    Fft fft(size);
    fft.forward(signal);
    double worst = 0;
    for (std::size_t bin = 0; bin < fft.bins(); bin += size / 1024 * 32 + 1) {
        std::complex<double> wanted;
        for (std::size_t i = 0; i < size; ++i)
            wanted +=
                static_cast<double>(signal[i]) *
                std::polar(1.0, -2 * pi * static_cast<double>(bin * i % size) / static_cast<double>(size));
        worst = std::max(worst, std::abs(wanted - std::complex<double>(fft.spectrum()[bin])));
    }
    CHECK(worst < 1e-6 * std::sqrt(size));
    fft.inverse();
    for (float& sample : fft.time())
        sample /= static_cast<float>(size);
    CHECK(snr_db(signal, fft.time()) > 120);
}

TEST_CASE("the fast functions agree with the C library's") {
    std::array<double, 3> worst{};
    for (int step = -8000; step <= 8000; ++step) {
        const float x = static_cast<float>(step) / 100;
        const float power = std::exp(x);
        worst[0] = std::max(worst[0], std::abs(fast_exp(x) / std::exp(double{x}) - 1) / (1 + std::abs(x)));
        worst[1] =
            std::max(worst[1], std::abs(fast_log(power) - std::log(double{power})) / (1 + std::abs(x)));
        worst[2] = std::max(worst[2],
                            std::abs(std::remainder(
                                fast_atan2(power * std::sin(x), power * std::cos(x)) - double{x}, 2 * pi)));
    }
    CHECK(worst[0] < 3e-7);
    CHECK(worst[1] < 3e-7);
    CHECK(worst[2] < 1e-6);
    CHECK(fast_atan2(0, 0) == 0);
}

TEST_CASE("filters that run together give what each gives alone") {
    const auto count = GENERATE(as<std::size_t>{}, 1, 5, 8);
    std::vector<Biquad> alone;
    for (std::size_t i = 1; i <= count; ++i)
        alone.push_back(Biquad::bell({.hz = 100.0 * static_cast<double>(i), .gain = {6}, .q = 2}, rate));
    std::vector<Biquad> together = alone;
    for (const unsigned block : {1, 2}) {
        Buffer wanted = noise(count, 64, block);
        Buffer got = wanted;
        std::vector<Biquad::Task> tasks;
        for (std::size_t i = 0; i < count; ++i) {
            alone[i].process(wanted[i]);
            tasks.push_back({&together[i], got[i].data()});
        }
        Biquad::process_together(tasks, 64);
        CHECK(std::ranges::equal(got.samples(), wanted.samples()));
    }
}

TEST_CASE("any number of channels is interleaved, and taken apart again") {
    const auto channels = GENERATE(as<std::size_t>{}, 1, 2, 3, 4, 22);
    const Buffer sound = noise(channels, 13);
    std::vector<float> interleaved(channels * 10);
    interleave(sound, 3, interleaved);
    Buffer again(channels, 13);
    deinterleave(interleaved, again, 3);
    std::size_t wrong = 0;
    for (std::size_t i = 0; i < interleaved.size(); ++i) {
        const float wanted = sound[i % channels][3 + i / channels];
        wrong += interleaved[i] == wanted && again[i % channels][3 + i / channels] == wanted ? 0 : 1;
    }
    CHECK(wrong == 0);
}

} // namespace acousma::test
