#include "demucs/network.hpp"

#include "audio/core/samples.hpp"
#include "audio/spectrum/fft.hpp"

namespace acousma::demucs {
namespace {

/// The makers' short-time transform: a Hann window, a hop of a quarter of that, a frame about the middle of
/// each hop of the segment, and no bin at the Nyquist frequency. A plane of it is [bin][frame][real or
/// imaginary part of each channel].
class Spectrogram {
public:
    Spectrogram(std::size_t window, std::size_t length)
        : fft_(window), hop_(window / 4), length_(static_cast<Frames>(length)),
          frames_((length + hop_ - 1) / hop_) {
        for (std::size_t i = 0; i < window; ++i) // scaled so that the transform is unitary
            window_.push_back(static_cast<float>(
                square(std::sin(pi * static_cast<double>(i) / static_cast<double>(window))) /
                std::sqrt(window)));
    }

    Plane blank(std::size_t signals) const { return {fft_.size() / 2, frames_, 2 * signals}; }

    /// Beyond its ends, the sound is mirrored.
    Plane of(const Buffer& sound) {
        Plane plane = blank(sound.channels());
        for (std::size_t t = 0; t < frames_; ++t)
            for (std::size_t c = 0; c < sound.channels(); ++c) {
                for (std::size_t i = 0; i < window_.size(); ++i) {
                    const Frames place = std::abs(start_of(t) + static_cast<Frames>(i));
                    fft_.time()[i] = window_[i] * sound[c][std::min(place, 2 * (length_ - 1) - place)];
                }
                fft_.forward();
                for (std::size_t bin = 0; bin < plane.sequences(); ++bin) {
                    plane[bin][t][2 * c] = fft_.spectrum()[bin].real();
                    plane[bin][t][2 * c + 1] = fft_.spectrum()[bin].imag();
                }
            }
        return plane;
    }

    void add_inverse(const Plane& plane, Stems& stems) {
        constexpr float overlap_gain = 1.5F; // what the squares of the windows add up to
        Matrix frame(plane.sequences(), plane.all().columns);
        for (std::size_t t = 0; t < frames_; ++t) {
            copy_block({plane[0][t].data(), plane.sequences(), plane.all().columns, plane[0].values().size()},
                       frame.view());
            for (std::size_t c = 0; c < 2 * stems.size(); ++c) {
                for (std::size_t bin = 0; bin < plane.sequences(); ++bin)
                    fft_.spectrum()[bin] = {frame.view()[bin][2 * c], frame.view()[bin][2 * c + 1]};
                fft_.spectrum().back() = 0;
                fft_.inverse();
                const Frames start = start_of(t);
                const std::span<float> signal = stems[c / 2][c % 2];
                for (Frames i = std::max<Frames>(-start, 0);
                     i < std::min(std::ssize(window_), length_ - start); ++i)
                    signal[start + i] += window_[i] * fft_.time()[i] * (1 / overlap_gain);
            }
        }
    }

private:
    Frames start_of(std::size_t frame) const {
        return static_cast<Frames>(frame * hop_) - static_cast<Frames>(3 * hop_ / 2);
    }

    Fft fft_;
    std::size_t hop_;
    Frames length_;
    std::size_t frames_;
    std::vector<float> window_;
};

/// Each branch's input is scaled to a mean of 0 and a deviation of 1, and its output is scaled back.
class Standardisation {
public:
    explicit Standardisation(Plane& input) {
        Moments moments;
        moments.take(input.all().values());
        mean_ = static_cast<float>(moments.mean());
        deviation_ = static_cast<float>(std::sqrt(moments.variance() * moments.count / (moments.count - 1)));
        const float gain = 1 / (deviation_ + 1e-5F);
        for (float& value : input.all().values())
            value = (value - mean_) * gain;
    }

    void undo(Plane& output) const {
        for (float& value : output.all().values())
            value = value * deviation_ + mean_;
    }

private:
    float mean_;
    float deviation_;
};

Plane decoded(const Branch& branch, std::vector<Plane> levels, Plane output, const Standardisation& scale,
              const Progress& progress) {
    std::ranges::fill(output.all().values(), 0.0F);
    branch.decode(std::move(levels), output, progress);
    scale.undo(output);
    return output;
}

} // namespace

Network::Network(const Shape& shape, const Weights& weights)
    : shape_(shape), spectral_(weights, shape, Branch::Domain::spectral),
      temporal_(weights, shape, Branch::Domain::temporal), transformer_(weights, shape) {}

Stems Network::separate(const Buffer& segment, const Progress& progress) const {
    Spectrogram transform(shape_.window, segment.frames());
    Plane spectrogram = transform.of(segment);
    Plane waveform(1, segment.frames(), 2);
    interleave(segment, 0, waveform.all().values());
    const Standardisation spectral_scale(spectrogram);
    const Standardisation temporal_scale(waveform);

    std::vector<Plane> spectral = spectral_.encode(spectrogram, progress);
    std::vector<Plane> temporal = temporal_.encode(waveform, progress);
    transformer_.add_to(spectral.back(), temporal.back(), progress.part(0.2, 1));

    const std::size_t signals = 2 * shape_.sources.size();
    const Progress decoding = progress.part(0.7, 1);
    Stems stems = silent_stems(shape_.sources.size(), segment.frames());
    waveform =
        decoded(temporal_, std::move(temporal), {1, segment.frames(), signals}, temporal_scale, decoding);
    for (std::size_t i = 0; i < segment.frames(); ++i)
        for (std::size_t c = 0; c < signals; ++c)
            stems[c / 2][c % 2][i] = waveform[0][i][c];
    transform.add_inverse(
        decoded(spectral_, std::move(spectral), transform.blank(signals), spectral_scale, decoding), stems);
    return stems;
}

} // namespace acousma::demucs
