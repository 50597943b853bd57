#include "audio/core/samples.hpp"

#include "audio/core/short_vectors.hpp"
#include "audio/core/vectorised.hpp"

#include <array>
#include <bit>
#include <cstdint>
#include <numeric>

namespace acousma {

ACOUSMA_VECTORISED void add_scaled(std::span<const float> from, float gain, std::span<float> to) noexcept {
#pragma GCC unroll 4
    for (std::size_t i = 0; i < from.size(); ++i)
        to[i] += gain * from[i];
}

ACOUSMA_VECTORISED void add_ramped(std::span<const float> from, float start_gain, float end_gain,
                                   std::span<float> to) noexcept {
    if (start_gain == end_gain) {
        if (end_gain != 0)
            add_scaled(from, end_gain, to);
        return;
    }
    const int count = static_cast<int>(from.size()); // int converts to float in vector registers
    const float step = (end_gain - start_gain) / static_cast<float>(count);
    for (int i = 0; i < count; ++i)
        to[i] += (start_gain + step * static_cast<float>(i + 1)) * from[i];
}

ACOUSMA_VECTORISED void apply_ramp(float start_gain, float end_gain, std::span<float> samples) noexcept {
    if (start_gain == 1 && end_gain == 1)
        return;
    const int count = static_cast<int>(samples.size());
    const float step = (end_gain - start_gain) / static_cast<float>(count);
    for (int i = 0; i < count; ++i)
        samples[i] *= start_gain + step * static_cast<float>(i + 1);
}

ACOUSMA_VECTORISED float peak(std::span<const float> samples) noexcept {
    // Magnitudes order as their bit patterns do, and the compiler vectorises an integer maximum.
    // A NaN orders above infinity, so it is never missed.
    std::int32_t largest = 0;
#pragma GCC unroll 4
    for (const float sample : samples)
        largest = std::max(largest, std::bit_cast<std::int32_t>(sample) & INT32_MAX);
    return std::bit_cast<float>(largest);
}

ACOUSMA_VECTORISED double inner_product(std::span<const float> a, std::span<const float> b) noexcept {
    std::array<double, 16> sums{}; // side by side, so that no addition waits for the last
    const std::size_t whole = a.size() / sums.size() * sums.size();
    for (std::size_t first = 0; first < whole; first += sums.size())
#pragma GCC unroll 1 // which leaves it to be vectorised
        for (std::size_t i = 0; i < sums.size(); ++i)
            sums[i] += static_cast<double>(a[first + i]) * b[first + i];
    double sum = std::reduce(sums.begin(), sums.end());
    for (std::size_t i = whole; i < a.size(); ++i)
        sum += static_cast<double>(a[i]) * b[i];
    return sum;
}

double energy(std::span<const float> samples) noexcept {
    return inner_product(samples, samples);
}

double energy_quantile(std::span<const float> samples, double share) noexcept {
    double wanted = share * energy(samples);
    for (std::size_t i = 0; i < samples.size(); ++i) {
        const double here = static_cast<double>(samples[i]) * samples[i];
        if (here > wanted)
            return static_cast<double>(i) + wanted / here - 0.5;
        wanted -= here;
    }
    return 0;
}

void interleave(const Buffer& from, std::size_t start, std::span<float> interleaved) noexcept {
    const std::size_t channels = from.channels();
    const std::size_t frames = interleaved.size() / channels;
    if (channels == 2) { // a fixed stride vectorises
        const auto left = from[0].subspan(start);
        const auto right = from[1].subspan(start);
        for (std::size_t i = 0; i < frames; ++i) {
            interleaved[2 * i] = left[i];
            interleaved[2 * i + 1] = right[i];
        }
        return;
    }
    // In tiles, whose frames stay in the cache even where the channels are a power of two.
    const std::size_t tiled_channels = channels / 4 * 4;
    const std::size_t tiled_frames = frames / 4 * 4;
    for (std::size_t band = 0; band < tiled_channels; band += 16)
        for (std::size_t i = 0; i < tiled_frames; i += 4)
            for (std::size_t c = band; c < std::min(band + 16, tiled_channels); c += 4) {
                const FourByFour tile = load_transposed(
                    std::array{from[c].data(), from[c + 1].data(), from[c + 2].data(), from[c + 3].data()},
                    start + i);
                for (std::size_t row = 0; row < 4; ++row)
                    std::memcpy(&interleaved[(i + row) * channels + c], &tile[row], sizeof(FourFloats));
            }
    for (std::size_t c = 0; c < channels; ++c) {
        const auto channel = from[c].subspan(start);
        for (std::size_t i = c < tiled_channels ? tiled_frames : 0; i < frames; ++i)
            interleaved[i * channels + c] = channel[i];
    }
}

void deinterleave(std::span<const float> interleaved, Buffer& to, std::size_t start) noexcept {
    const std::size_t channels = to.channels();
    if (channels == 1) {
        std::ranges::copy(interleaved, to[0].subspan(start).begin());
        return;
    }
    const std::size_t frames = interleaved.size() / channels;
    if (channels == 2) { // a fixed stride vectorises
        const auto left = to[0].subspan(start);
        const auto right = to[1].subspan(start);
        for (std::size_t i = 0; i < frames; ++i) {
            left[i] = interleaved[2 * i];
            right[i] = interleaved[2 * i + 1];
        }
        return;
    }
    for (std::size_t c = 0; c < channels; ++c) {
        const auto channel = to[c].subspan(start);
        for (std::size_t i = 0; i < frames; ++i)
            channel[i] = interleaved[i * channels + c];
    }
}

} // namespace acousma
