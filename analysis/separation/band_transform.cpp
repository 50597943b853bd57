#include "analysis/separation/band_transform.hpp"

#include "audio/core/samples.hpp"
#include "audio/core/vectorised.hpp"

namespace acousma {
namespace {

struct Channel {
    Lanes StereoBand::*re;
    Lanes StereoBand::*im;
};
constexpr std::array<Channel, 2> channels{
    {{&StereoBand::left_re, &StereoBand::left_im}, {&StereoBand::right_re, &StereoBand::right_im}}};

} // namespace

BandTransform::BandTransform(std::size_t window, float level)
    : stft_(window), scale_(1 / (level * std::sqrt(static_cast<float>(window)))) {}

ACOUSMA_VECTORISED void BandTransform::analyse(const Buffer& stereo, std::size_t frame,
                                               std::span<StereoBand> bands) noexcept {
    const float scale = scale_;
    for (std::size_t c = 0; c < 2; ++c) {
        const auto spectrum = stft_.analyse(stereo[c], stft_.frame_start(frame));
        for (std::size_t b = 0; b < bands.size(); ++b) {
            Lanes& re = bands[b].*channels[c].re;
            Lanes& im = bands[b].*channels[c].im;
            for (std::size_t i = 0; i < band_width; ++i) {
                re[i] = scale * spectrum[b * band_width + i].real();
                im[i] = scale * spectrum[b * band_width + i].imag();
            }
        }
    }
}

ACOUSMA_VECTORISED void BandTransform::add_to(Buffer& stereo, std::size_t frame,
                                              const Table<StereoBand>& images, std::size_t source) noexcept {
    const auto spectrum = stft_.spectrum();
    const float scale = 1 / scale_;
    for (std::size_t c = 0; c < 2; ++c) {
        for (std::size_t b = 0; b < bands(); ++b) {
            const Lanes& re = images[b][source].*channels[c].re;
            const Lanes& im = images[b][source].*channels[c].im;
            for (std::size_t i = 0; i < band_width; ++i)
                spectrum[b * band_width + i] = {scale * re[i], scale * im[i]};
        }
        spectrum.back() = 0;
        stft_.add_to(stereo[c], stft_.frame_start(frame));
    }
}

float level_of(const Buffer& signal) {
    const auto count = static_cast<double>(std::max<std::size_t>(signal.samples().size(), 1));
    return std::max(static_cast<float>(std::sqrt(energy(signal.samples()) / count)), 1e-12F);
}

} // namespace acousma
