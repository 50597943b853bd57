#include "analysis/calibration/noise_method.hpp"

#include "analysis/localisation/locate.hpp"
#include "analysis/noise/noise.hpp"
#include "audio/filters/resampler.hpp"
#include "spatial/render/air.hpp"

namespace acousma {
namespace {

constexpr std::size_t welch_window = 512;

/// Welch's estimate, summed over the channels.
std::vector<double> power_spectrum(const Buffer& signal) {
    std::vector<double> power(welch_window / 2 + 1, 1e-30);
    for (std::size_t c = 0; c < signal.channels(); ++c)
        std::ranges::transform(power, noise_spectrum(signal[c], welch_window, NoiseMethod::welch),
                               power.begin(), std::plus());
    return power;
}

/// The spectral centroid (equation 2.6), in bins, over the bins that both the probe and the recording have.
template <class Magnitude>
double centroid(std::size_t bins, const Magnitude& magnitude) {
    double moment = 0;
    double total = 0;
    for (std::size_t bin = 1; bin < bins; ++bin) {
        moment += static_cast<double>(bin) * magnitude(bin);
        total += magnitude(bin);
    }
    return moment / total;
}

} // namespace

void apply_noise_method(const Buffer& recording, int rate, const Probe& probe, Seconds start,
                        SpeakerMeasurement& measurement) {
    constexpr Seconds margin{0.15};
    const SharedClip impulse = clip_in_memory(recording, rate);
    const Buffer cut =
        impulse->read(frames_in(start - margin, rate), frames_in(Probe::burst_length + margin * 2, rate));
    Buffer ears(2, cut.frames());
    copy_frames(cut, 0, ears, 0, cut.frames());
    const Degrees azimuth =
        locate(survey(*clip_in_memory(ears, rate)), {Recording::binaural, 1}).directions.azimuths[0];
    measurement.arrival.sine = std::sin(radians(azimuth));

    // Dividing by the spectrum of the noise that was sent removes its random ripple. The curve of 7.14 is
    // computed from ISO 9613-1 and inverted by bisection, since the paper's fit holds for one rate only.
    const std::vector<double> received = power_spectrum(ears);
    const std::vector<double> sent = power_spectrum(resampled(probe.burst(), probe.rate, rate));
    const double hz_per_bin = rate / static_cast<double>(welch_window);
    const auto bins = static_cast<std::size_t>(0.44 * std::min(rate, probe.rate) / hz_per_bin);
    const double measured =
        centroid(bins, [&](std::size_t bin) { return std::sqrt(received[bin] / sent[bin]); });
    Metres near{0.5};
    Metres far{100};
    while (far - near > Metres{0.001}) {
        const Metres middle = (near + far) * 0.5;
        const double expected = centroid(bins, [&](std::size_t bin) {
            return amplitude(-air_absorption_per_metre(static_cast<double>(bin) * hz_per_bin) * middle.value);
        });
        (expected > measured ? near : far) = middle;
    }
    measurement.by_brightness = near;
}

} // namespace acousma
