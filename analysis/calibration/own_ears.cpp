#include "analysis/calibration/own_ears.hpp"

#include "analysis/calibration/band_pass.hpp"
#include "analysis/calibration/equalise.hpp"
#include "audio/core/samples.hpp"

namespace acousma {
namespace {

/// The most response that is kept, summed over all loudspeakers. It bounds the cost of a preview and the size
/// of a layout's file.
constexpr Seconds most_kept{12};

/// The time from the arrival of the direct sound to the first reflection. A head and shoulders ring for 3 ms
/// and then decay, so a later rise is a reflection. At the further ear, the interaural delay is subtracted.
Seconds direct_length(const ImpulseResponse& impulse, Seconds arrival) {
    constexpr Seconds slice{0.0005};
    constexpr int shortest = 6; // slices
    constexpr int longest = 24;
    const auto slices = [&](int first, int end) {
        return impulse.excerpt(arrival + slice * first, {1e-9}, arrival + slice * end, {1e-9});
    };
    const Buffer direct = slices(-2, shortest);
    const double floor = 1e-4 * energy(direct.samples());
    const std::array onsets{energy_quantile(direct[0], 0.1), energy_quantile(direct[1], 0.1)};
    Seconds length = slice * longest;
    for (int i = shortest + 1; i < longest; ++i) {
        const Buffer here = slices(i, i + 1);
        const Buffer before = slices(i - 2, i);
        for (std::size_t side = 0; side < 2; ++side)
            if (energy(here[side]) > std::max(floor, 2 * energy(before[side]))) // somewhere in this slice
                length =
                    std::min(length, slice * (i + 0.25) -
                                         Seconds{(onsets[side] - std::ranges::min(onsets)) / impulse.rate});
    }
    return length;
}

EarResponse ear_response(const SpeakerMeasurement& measurement, Seconds longest) {
    const ImpulseResponse& impulse = *measurement.whole;
    const Seconds arrival = measurement.arrival.time;
    const Seconds run_up = measurement.subwoofer ? Seconds{0.025} : EarResponse::run_up;
    const Seconds start =
        impulse.start + Seconds{static_cast<double>(impulse.frame_at(arrival - run_up)) / impulse.rate};
    // The bass goes on ringing after the broadband level has sunk into the noise, so there is a least length.
    const Seconds length =
        std::min(std::max(impulse.end_of_sound(arrival) - start, Seconds{measurement.subwoofer ? 0.3 : 0.06}),
                 longest);
    return {
        static_cast<int>(std::lround(impulse.rate)), std::floor(impulse.highest_hz), start,
        std::min(arrival - start + direct_length(impulse, arrival), length),
        std::make_shared<const Buffer>(impulse.excerpt(start, run_up * 0.3, start + length, length * 0.2))};
}

/// The mean power at both ears together, from 200 Hz to 3.2 kHz, after the loudspeaker's corrections.
double loudness_of(const MeasuredSpeaker& measured) {
    const ResponseCurve curve = equalised(measured.response, measured.speaker.equaliser);
    double power = 0;
    double count = 0;
    for (std::size_t i = 0; i < curve.size(); ++i)
        if (curve_hz(i) >= 200 && curve_hz(i) <= 3200) {
            power += 2 * std::pow(10, (curve[i] + measured.speaker.gain.value) / 10);
            ++count;
        }
    return power / count;
}

} // namespace

void keep_ear_responses(std::span<MeasuredSpeaker* const> sound) {
    const Seconds longest =
        std::min(EarResponse::longest, most_kept * (1 / static_cast<double>(sound.size())));
    Seconds earliest{INFINITY};
    double power = 0;
    double mains = 0;
    for (MeasuredSpeaker* measured : sound) {
        earliest =
            std::min(earliest, measured->speaker.ears.emplace(ear_response(measured->heard, longest)).start);
        if (!measured->heard.subwoofer) {
            power += loudness_of(*measured);
            ++mains;
        }
    }
    const auto gain = static_cast<float>(std::sqrt(mains / power));
    for (MeasuredSpeaker* measured : sound) {
        EarResponse& ears = measured->speaker.ears.value();
        Buffer scaled = *ears.samples;
        apply_ramp(gain, gain, scaled.samples());
        ears.samples = std::make_shared<const Buffer>(std::move(scaled));
        ears.start = {std::round(1e7 * (ears.start - earliest).value) / 1e7};
        ears.direct = {std::round(1e5 * ears.direct.value) / 1e5};
    }
}

bool casts_shadow(std::span<MeasuredSpeaker* const> mains) {
    const auto aside = [](const MeasuredSpeaker* m) { return std::abs(m->heard.arrival.sine); };
    const Arrival& furthest = (*std::ranges::max_element(mains, {}, aside))->heard.arrival;
    Buffer direct(2, static_cast<std::size_t>(0.005 * furthest.rate));
    copy_frames(furthest.response, 0, direct, 0, direct.frames());
    const Buffer treble = band_passed(direct, furthest.rate, 2000, 8000);
    // Where the sine of the azimuth is 0.3, a head gives a level difference of about 6 dB in that band.
    return std::abs(furthest.sine) < 0.3 ||
           std::abs(10 * std::log10(energy(treble[0]) / energy(treble[1]))) > 2;
}

} // namespace acousma
