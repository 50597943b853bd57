#include "analysis/calibration/responses.hpp"

#include "analysis/calibration/band_pass.hpp"
#include "analysis/calibration/scheduled_responses.hpp"
#include "analysis/calibration/subwoofer.hpp"
#include "audio/core/error.hpp"
#include "audio/core/samples.hpp"
#include "audio/filters/resampler.hpp"
#include "audio/spectrum/minimum_phase.hpp"

#include <fmt/format.h>

#include <bit>

namespace acousma {
namespace {

/// The soft edges of a deconvolved response.
struct BandEdges {
    double silent_hz;
    double full_hz;
    double top_share; ///< of the band, over which it fades out at the top
};
constexpr BandEdges clean_band{40, 100, 0.3}; // rings little, for finding arrivals
constexpr BandEdges whole_band{25, ImpulseResponse::lowest_hz, 0.1};

double top_hz_of(const Probe& probe, double rate) {
    return std::min(probe.highest_hz(), 0.45 * rate);
}

/// Divides by a burst's spectrum, and band-limits with soft edges, since hard ones would ring before
/// the direct sound.
class Deconvolver {
public:
    Deconvolver(const Probe& probe, double rate, std::size_t length, const BandEdges& edges = clean_band)
        : rate_(rate), fft_(std::bit_ceil(length + static_cast<std::size_t>(2 * rate))),
          burst_frames_(std::llround(Probe::burst_length.value * rate)) {
        const Buffer burst = resampled(probe.burst(), probe.rate, rate);
        std::ranges::copy(burst[0], fft_.time().begin());
        fft_.forward();
        const double top = top_hz_of(probe, rate);
        const double floor = 1e-3 * energy(burst[0]); // a sweep's weakest bins are 20 dB above this
        const auto size = static_cast<double>(fft_.size());
        for (std::size_t bin = 0; bin < fft_.bins(); ++bin) {
            const double hz = static_cast<double>(bin) * rate / size;
            const double band = smooth_step((hz - edges.silent_hz) / (edges.full_hz - edges.silent_hz)) *
                                smooth_step((top - hz) / (edges.top_share * top));
            const Complex value = fft_.spectrum()[bin];
            inverse_.push_back(std::conj(value) *
                               static_cast<float>(band / (size * (std::norm(value) + floor))));
        }
    }

    /// Divides by a microphone's response too. Its phase is taken to be the minimum, as a capsule's nearly
    /// is.
    void undo(const MicrophoneCorrection& microphone) {
        if (microphone.points.empty())
            return;
        for (std::size_t bin = 0; bin < fft_.bins(); ++bin)
            fft_.spectrum()[bin] = amplitude(
                -microphone.level_at(static_cast<double>(bin) * rate_ / static_cast<double>(fft_.size())));
        make_minimum_phase(fft_);
        for (std::size_t bin = 0; bin < fft_.bins(); ++bin)
            inverse_[bin] *= fft_.spectrum()[bin];
    }

    /// `count` frames of the first `channels`, from `first` on, delayed by `fraction` of a frame. `first` may
    /// be negative.
    Buffer run(const Buffer& recording, std::size_t channels, Frames first, std::size_t count,
               double fraction = 0) {
        Buffer out(channels, count);
        // Later bursts are left out, because the inverse of a noise would smear them over this one.
        const Frames end = std::min(static_cast<Frames>(recording.frames()),
                                    first + static_cast<Frames>(count) + burst_frames_);
        for (std::size_t c = 0; c < channels; ++c) {
            for (Frames i = 0; i < static_cast<Frames>(fft_.size()); ++i)
                fft_.time()[i] = first + i >= 0 && first + i < end ? recording[c][first + i] : 0;
            fft_.forward();
            const std::complex<double> step =
                std::polar(1.0, -2 * pi * fraction / static_cast<double>(fft_.size()));
            std::complex<double> turn = 1;
            for (std::size_t bin = 0; bin < fft_.bins(); ++bin, turn *= step)
                fft_.spectrum()[bin] *= inverse_[bin] * Complex(turn);
            fft_.inverse();
            std::copy_n(fft_.time().begin(), count, out[c].begin());
        }
        return out;
    }

private:
    double rate_;
    Fft fft_;
    Frames burst_frames_;
    std::vector<Complex> inverse_;
};

/// The peaks of the deconvolved recording, in cells of a hundredth of a second.
class PeakCells {
public:
    PeakCells(const Buffer& recording, int rate, const ProbeSchedule& schedule)
        : cell_seconds_(std::floor(rate / 100.0) / rate) {
        const std::size_t cell = rate / 100;
        const std::size_t stride = 400 * cell;
        Deconvolver deconvolver(schedule.probe, rate, stride);
        for (std::size_t first = 0; first < recording.frames(); first += stride) {
            const Buffer part = deconvolver.run(recording, std::min<std::size_t>(recording.channels(), 3),
                                                static_cast<Frames>(first), stride);
            for (std::size_t i = 0; i < stride && first + i < recording.frames(); i += cell) {
                heard_.push_back(std::max(peak(part[0].subspan(i, cell)), peak(part[1].subspan(i, cell))));
                looped_.push_back(part.channels() > 2 ? peak(part[2].subspan(i, cell)) : 0);
            }
        }
        for (std::size_t b = 0; b < schedule.probe.bursts(); ++b)
            pattern_.push_back(std::lround(schedule.start_of(b).value / cell_seconds_));
        if (schedule.has_quiet_bursts())
            quiet_lead_ = std::lround(ProbeSchedule::quiet_lead.value / cell_seconds_);
    }

    /// When the probe starts, found by matching its pattern of bursts against the peaks. A peak far from its
    /// expected time counts too, but less.
    Seconds start() const {
        const float floor = peak(heard_) / 30 + 1e-20F;
        std::vector<double> fits(heard_.size() + 2 * far); // for a burst at each cell, from -far on
        for (Frames i = 0; i < std::ssize(heard_); ++i) {
            const double height = std::log1p(square(heard_[i] / floor));
            for (Frames off = -far; off <= far; ++off) {
                const double share =
                    std::abs(off) <= near ? 1 - 0.01 * static_cast<double>(std::abs(off)) : 0.7;
                fits[i + far + off] = std::max(fits[i + far + off], height * share);
            }
        }
        const auto fit_at = [&](Frames cell) {
            return cell + far >= 0 && cell + far < std::ssize(fits) ? fits[cell + far] : 0;
        };
        std::pair<double, Frames> best{-1, 0};
        for (Frames start = -pattern_.back(); start < std::ssize(heard_); ++start) {
            double score = 0;
            for (const Frames offset : pattern_) // a quiet burst may be missing, so it counts less
                score +=
                    fit_at(start + offset) + (quiet_lead_ ? fit_at(start + offset - *quiet_lead_) / 2 : 0);
            if (score > best.first)
                best = {score, start};
        }
        return {static_cast<double>(best.second) * cell_seconds_};
    }

    /// `start` follows the majority of the loudspeakers, which may all have latency. This moves it back to
    /// any burst that clearly arrived before them.
    Seconds earliest_start(Seconds start) const {
        const Frames usual = std::lround(start.value / cell_seconds_);
        Frames earliest = usual;
        for (const std::vector<float>* peaks : {&heard_, &looped_}) {
            const auto at = [&](Frames cell) {
                return peaks->begin() + std::clamp<Frames>(cell, 0, std::ssize(*peaks));
            };
            const float floor = peak(*peaks) / 3000; // a subwoofer's peak is 45 dB under the others'
            for (const Frames offset : pattern_) {
                const Frames due = usual + offset;
                const auto early = std::max_element(at(due - far), at(due - near));
                const bool is_a_tail = early - at(due - far) < 2;
                if (!is_a_tail && *early > floor && *early > 2 * peak({at(due - near), at(due + far)}))
                    earliest = std::min(earliest, early - peaks->begin() - offset);
            }
        }
        return {static_cast<double>(earliest) * cell_seconds_};
    }

private:
    static constexpr Frames near = 8; // cells either way, for loudspeakers at different distances
    static constexpr Frames far = 52; // and for those that are late

    double cell_seconds_;
    std::vector<float> heard_;
    std::vector<float> looped_;
    std::vector<Frames> pattern_;
    std::optional<Frames> quiet_lead_;
};

/// `from` is a time in the probe.
Buffer cut_burst(Deconvolver& deconvolver, const Buffer& recording, std::size_t channels,
                 const Responses& timing, Seconds from, std::size_t length) {
    const double first = (timing.start + from).value * timing.rate;
    return deconvolver.run(recording, channels, std::llround(first), length, std::round(first) - first);
}

Responses cut_out(const Buffer& recording, double rate, const ProbeSchedule& schedule, Seconds start) {
    const Probe& probe = schedule.probe;
    const auto length = static_cast<std::size_t>((Responses::lead + Probe::response_length).value * rate);
    Deconvolver deconvolver(probe, rate, length);
    Responses responses{rate, start, {}};
    for (std::size_t b = 0; b < probe.bursts(); ++b)
        responses.bursts.push_back(cut_burst(deconvolver, recording, recording.channels(), responses,
                                             schedule.start_of(b) - Responses::lead, length));
    return responses;
}

/// Compares the first loudspeaker's two responses. For a subwoofer only the bass is compared, since the noise
/// above its band would dominate.
CorrelationPeak correlation_of_repeat(const Responses& responses) {
    const auto bass_of = [&](const Buffer& burst) { return band_passed(burst, responses.rate, 0, 200); };
    const Buffer& first = responses.bursts.front();
    const Buffer& last = responses.bursts.back();
    return sounds_like_subwoofer(first, responses.rate) ? correlation_peak(bass_of(first), bass_of(last))
                                                        : correlation_peak(first, last);
}

} // namespace

Responses responses_in(const Buffer& recording, int rate, const Probe& probe) {
    return responses_in(recording, rate, ProbeSchedule{probe, ProbeVersion::one_level});
}

Responses responses_in(const Buffer& recording, int rate, const ProbeSchedule& schedule) {
    const Seconds last_burst = schedule.start_of(schedule.probe.speakers);
    const PeakCells peaks(recording, rate, schedule);
    const Seconds usual_start = peaks.start();
    const Seconds missing = usual_start + last_burst + Probe::burst_length -
                            duration_of(static_cast<Frames>(recording.frames()), rate);
    if (missing > Seconds{0.1})
        throw Error(fmt::format("the take ends early, about {:.1f} s before the probe does", missing.value));
    if (usual_start + schedule.start_of(0) < Seconds{-0.1})
        throw Error("the take starts late, after the probe had begun");

    const Seconds start = peaks.earliest_start(usual_start);
    Responses responses = cut_out(recording, rate, schedule, start);
    const CorrelationPeak repeat = correlation_of_repeat(responses);
    const double drift = repeat.lag / ((last_burst - schedule.start_of(0)).value * rate);
    if (repeat.correlation < 0.5 ||
        std::abs(drift) > 2e-3) // the first loudspeaker has a fault, which is reported later
        return responses;
    return cut_out(recording, rate * (1 + drift), schedule, start * (1 / (1 + drift)));
}

std::vector<ImpulseResponse> impulse_responses(const Buffer& recording, std::size_t microphones,
                                               const Probe& probe, const Responses& found,
                                               const MicrophoneCorrection& correction) {
    std::vector<Seconds> starts(probe.speakers);
    for (std::size_t b = 0; b < starts.size(); ++b)
        starts[b] = Probe::start_of(b);
    return impulse_responses(recording, microphones, probe, found, correction,
                             ResponseCuts::whole(starts, probe.excitation));
}

ResponseCuts ResponseCuts::whole(std::vector<Seconds> starts, Excitation excitation) {
    // A sweep's response may run on into the next sweep, up to where that one's tenth harmonic falls.
    return {std::move(starts), Responses::lead,
            excitation == Excitation::sweep ? Seconds{1.3} : Probe::response_length};
}

std::vector<ImpulseResponse> impulse_responses(const Buffer& recording, std::size_t microphones,
                                               const Probe& probe, const Responses& found,
                                               const MicrophoneCorrection& correction,
                                               const ResponseCuts& cuts) {
    const auto length = static_cast<std::size_t>((cuts.before + cuts.after).value * found.rate);
    Deconvolver deconvolver(probe, found.rate, length, whole_band);
    deconvolver.undo(correction);
    std::vector<ImpulseResponse> all;
    all.reserve(cuts.starts.size());
    for (const Seconds start : cuts.starts)
        all.push_back({found.rate, (1 - whole_band.top_share) * top_hz_of(probe, found.rate),
                       Responses::lead - cuts.before,
                       cut_burst(deconvolver, recording, microphones, found, start - cuts.before, length)});
    return all;
}

CorrelationPeak correlation_peak(const Buffer& a, const Buffer& b) {
    constexpr std::size_t finer = 8;
    Fft fft(std::bit_ceil(a.frames() + b.frames()));
    Fft fine(finer * fft.size());
    std::vector<Complex> first(fft.bins());
    for (std::size_t c = 0; c < 2; ++c) {
        for (const Buffer* signal : {&a, &b}) {
            std::fill(std::ranges::copy((*signal)[c], fft.time().begin()).out, fft.time().end(), 0.0F);
            fft.forward();
            if (signal == &a)
                std::ranges::transform(fft.spectrum(), first.begin(), [](Complex x) { return std::conj(x); });
        }
        add_product(first, fft.spectrum(), 1, fine.spectrum());
    }
    fine.inverse();
    const auto curve = fine.time();
    const std::size_t top = std::ranges::max_element(curve) - curve.begin();
    const double before = curve[(top + curve.size() - 1) % curve.size()];
    const double after = curve[(top + 1) % curve.size()];
    const double between = (before - after) / (2 * (before - 2 * curve[top] + after) - 1e-30);
    const double scale = std::sqrt((energy(a[0]) + energy(a[1])) * (energy(b[0]) + energy(b[1]))) *
                         static_cast<double>(fft.size());
    return {curve[top] / (scale + 1e-30),
            std::remainder(static_cast<double>(top) + between, static_cast<double>(curve.size())) / finer};
}

} // namespace acousma
