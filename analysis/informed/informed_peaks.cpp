#include "analysis/informed/informed_peaks.hpp"

#include "analysis/sinusoids/tracking.hpp"
#include "audio/core/checksum.hpp"
#include "audio/core/error.hpp"
#include "audio/core/range_coder.hpp"
#include "audio/spectrum/stft.hpp"

namespace acousma {
namespace {

constexpr std::string_view peaks_magic = "ACOUSMA-PEAKS\1";

/// A peak's frequency, amplitude and phase, each scaled into [0, 0.5).
using Scaled = std::array<double, 3>;

Scaled scaled(const Peak& peak, int rate) {
    return {peak.hz / rate, std::min(peak.amplitude / 8, 0.499),
            (std::remainder(peak.phase, 2 * pi) + pi) / (4 * pi)};
}

/// The frames of a noisy sound, with an estimate of each peak's error.
class NoisyFrames {
public:
    NoisyFrames(std::span<const float> sound, int rate)
        : sound_(sound), rate_(rate), stft_(nearest_power_of_two(0.046 * rate)),
          finder_(stft_.window(), rate, Estimator::reassignment) {}

    std::size_t count() const { return sound_.size() / stft_.hop() + 2; }
    Seconds hop() const { return duration_of(static_cast<Frames>(stft_.hop()), rate_); }
    double bin_hz() const { return rate_ / static_cast<double>(stft_.window()); }

    std::vector<Peak> peaks_of(std::span<const float> sound, std::size_t frame) {
        return finder_.find(sound, static_cast<Frames>(frame * stft_.hop()), 40, 1e-5);
    }

    std::vector<Peak> advance_to(std::size_t frame) {
        stft_.analyse(sound_, static_cast<Frames>(frame * stft_.hop() - stft_.window() / 2));
        return peaks_of(sound_, frame);
    }

    /// Which bits to send for a peak of the present frame. The noise level is the median of the bins round
    /// it.
    std::array<InformingBits, 3> bits_for(const Peak& peak, int bits) {
        constexpr std::size_t width = 65;
        const auto centre = static_cast<std::size_t>(peak.hz / bin_hz());
        std::array<float, width> powers{};
        std::ranges::transform(
            stft_.spectrum().subspan(std::min(centre - std::min(centre, width / 2), stft_.bins() - width),
                                     width),
            powers.begin(), [](Complex x) { return std::norm(x); });
        std::ranges::nth_element(powers, powers.begin() + width / 2);
        const auto n = static_cast<double>(stft_.window());
        const double amplitude_error =
            1.5 * std::sqrt(3 * powers[width / 2] / (std::numbers::ln2 * 0.375 * n * n));
        const double relative = amplitude_error / peak.amplitude;
        return {InformingBits::for_error(relative / n, bits),
                InformingBits::for_error(amplitude_error / 8, bits),
                InformingBits::for_error(relative / (2 * pi), bits)};
    }

private:
    std::span<const float> sound_;
    int rate_;
    Stft stft_;
    PeakFinder finder_;
};

std::uint32_t fingerprint(std::span<const float> sound) {
    std::string coarse;
    for (const float sample : sound)
        coarse += bytes_of_number(std::lround(sample * 1024), 1);
    return crc32(coarse);
}

} // namespace

InformingBits InformingBits::for_error(double deviation, int count) {
    return {static_cast<int>(std::clamp(-std::log2(3.5 * deviation + 1e-30), 1.0, 32.0)), count};
}

unsigned InformingBits::of(double truth) const {
    return static_cast<std::uint64_t>(std::ldexp(truth, first_wrong + count - 1)) & ((1U << count) - 1);
}

double InformingBits::corrected(double estimate, unsigned bits) const {
    const double unit = std::ldexp(1, -first_wrong); // the weight of bit I - 1, the first that is sent
    const double finest = std::ldexp(unit, 1 - count);
    const double units = std::floor(estimate / unit);
    double value = units * unit + ((bits & ((1U << (count - 1)) - 1)) + 0.5) * finest;
    if ((std::lround(units) & 1) != bits >> (count - 1)) // a carry into the bits that are not sent
        value += value < estimate ? unit : -unit;
    return value;
}

std::string peak_information(std::span<const float> noisy, std::span<const float> clean, int rate, int bits) {
    NoisyFrames frames(noisy, rate);
    RangeEncoder coder;
    BitModel real_model;
    code_bits(coder, fingerprint(noisy), 32);
    code_bits(coder, bits - 1, 4);
    for (std::size_t frame = 0; frame < frames.count(); ++frame) {
        const std::vector<Peak> peaks = frames.advance_to(frame);
        const std::vector<Peak> truths = frames.peaks_of(clean, frame);
        code_bits(coder, peaks.size(), 6);
        for (const Peak& peak : peaks) {
            const auto truth = std::ranges::find_if(truths, [&](const Peak& other) {
                return std::abs(other.hz - peak.hz) < frames.bin_hz() && other.amplitude > peak.amplitude / 3;
            });
            if (!coder.bit(truth != truths.end(), real_model))
                continue;
            for (std::size_t p = 0; const InformingBits& informing : frames.bits_for(peak, bits))
                code_bits(coder, informing.of(scaled(*truth, rate)[p++]), bits);
        }
    }
    const std::string body = coder.finish();
    return std::string(peaks_magic) + bytes_of_number(crc32(body), 4) + body;
}

Partials informed_partials(std::span<const float> noisy, int rate, std::string_view information) {
    const std::size_t head = peaks_magic.size() + 4;
    if (information.size() < head || !information.starts_with(peaks_magic) ||
        crc32(information.substr(head)) != number_at(information, head - 4, 4))
        throw Error("not side information for partials in version 1, or it is damaged");
    RangeDecoder coder(information.substr(head));
    if (code_bits(coder, 0, 32) != fingerprint(noisy))
        throw Error("this side information was made for another sound");
    const auto bits = static_cast<int>(code_bits(coder, 0, 4) + 1);
    NoisyFrames frames(noisy, rate);
    BitModel real_model;
    std::vector<std::vector<Peak>> informed(frames.count());
    for (std::size_t frame = 0; frame < frames.count(); ++frame) {
        const std::vector<Peak> peaks = frames.advance_to(frame);
        // Another machine may round differently and find another number of peaks. Such a frame is left
        // uncorrected.
        const std::size_t count = code_bits(coder, 0, 6);
        if (count != peaks.size())
            informed[frame] = peaks;
        for (std::size_t i = 0; i < count; ++i) {
            if (!coder.bit(false, real_model))
                continue;
            const std::array sent{code_bits(coder, 0, bits), code_bits(coder, 0, bits),
                                  code_bits(coder, 0, bits)};
            if (count != peaks.size())
                continue;
            Scaled values = scaled(peaks[i], rate);
            for (std::size_t p = 0; const InformingBits& informing : frames.bits_for(peaks[i], bits)) {
                values[p] = informing.corrected(values[p], sent[p]);
                ++p;
            }
            informed[frame].push_back({values[0] * rate, values[1] * 8, values[2] * 4 * pi - pi});
        }
        std::ranges::sort(informed[frame], {}, &Peak::hz);
    }
    return {track_peaks(std::move(informed), frames.hop(), {.reach_hz = 2 * frames.bin_hz()}), true, rate,
            duration_of(std::ssize(noisy), rate)};
}

} // namespace acousma
