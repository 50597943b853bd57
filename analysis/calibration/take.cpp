#include "analysis/calibration/take.hpp"

#include "analysis/calibration/band_pass.hpp"
#include "analysis/calibration/chain_notes.hpp"
#include "analysis/calibration/ear_balance.hpp"
#include "analysis/calibration/noise_method.hpp"
#include "analysis/calibration/reverberation.hpp"
#include "analysis/calibration/scheduled_responses.hpp"
#include "analysis/calibration/subwoofer.hpp"
#include "audio/core/error.hpp"
#include "audio/core/samples.hpp"

#include <fmt/format.h>

#include <numeric>

namespace acousma {
namespace {

/// Thresholds on the ratio of peak to noise. Half a second of noise alone has a ratio of about 13 dB.
constexpr Decibels audible{17};
constexpr Decibels measurable{28};

const char* ear_name(std::size_t side) {
    return side == 0 ? "left" : "right";
}

/// Flat tops show clipping at any level, also in a take that was turned down afterwards.
void check_clipping(const Buffer& recording, bool one_microphone) {
    for (std::size_t side = 0; side < 2; ++side) {
        const auto samples = recording[side];
        const float highest = peak(samples);
        const bool full_scale = highest > 0.999F && highest <= 1;
        std::size_t flat = 0;
        for (std::size_t i = 1; i < samples.size(); ++i)
            flat += std::abs(samples[i]) == highest && (full_scale || samples[i] == samples[i - 1]) ? 1 : 0;
        if (highest > 0.001F && flat >= 20)
            throw Error(fmt::format("the {}microphone is clipping: lower its gain or the level",
                                    one_microphone ? "" : ear_name(side) + std::string(" ")));
    }
}

/// The side whose microphone is dead, if one is. Throws `Error` if neither picks up the probe.
std::optional<std::size_t> dead_microphone(const std::vector<SpeakerMeasurement>& all) {
    std::array<Decibels, 2> clarity{{{-200}, {-200}}};
    std::array<Decibels, 2> loudest = clarity;
    for (const SpeakerMeasurement& measurement : all)
        for (std::size_t side = 0; side < 2; ++side) {
            clarity[side] = std::max(clarity[side], measurement.arrival.clarity[side]);
            loudest[side] = std::max(loudest[side], measurement.arrival.peak[side]);
        }
    if (std::max(clarity[0], clarity[1]) < measurable)
        throw Error(
            "there is too much noise, or the loudspeakers are too quiet: the probe can hardly be heard");
    for (std::size_t side = 0; side < 2; ++side)
        if (loudest[side] < loudest[1 - side] - Decibels{35} ||
            (clarity[side] < audible && clarity[1 - side] > audible + Decibels{22}))
            return side;
    return std::nullopt;
}

/// The normalised correlation of the two channels over all bursts, below `highest_hz`.
double correlation_of_ears(const Responses& responses, double highest_hz) {
    double cross = 0;
    std::array<double, 2> powers{1e-30, 1e-30};
    for (const Buffer& burst : responses.bursts) {
        const Buffer band = band_passed(burst, responses.rate, 0, highest_hz);
        cross += std::inner_product(band[0].begin(), band[0].end(), band[1].begin(), 0.0);
        for (std::size_t side = 0; side < 2; ++side)
            powers[side] += energy(band[side]);
    }
    return cross / std::sqrt(powers[0] * powers[1]);
}

/// Low frequencies reach both ears in phase from any direction, so if they are opposed, one microphone is
/// inverted. It is taken to be the one at which the responses begin with negative pressure.
std::optional<std::size_t> inverted_microphone(const Responses& responses,
                                               std::span<const SpeakerMeasurement> all) {
    if (correlation_of_ears(responses, 200) > -0.3)
        return std::nullopt;
    int left_over_right = 0;
    for (const SpeakerMeasurement& measurement : all)
        left_over_right +=
            leading_polarity(measurement.arrival, 0) - leading_polarity(measurement.arrival, 1);
    return left_over_right < 0 ? 0 : 1;
}

Decibels louder_ear(const std::array<Decibels, 2>& ears) {
    return std::max(ears[0], ears[1]);
}

void find_fault(SpeakerMeasurement& measurement, std::span<const SpeakerMeasurement> all) {
    const bool drowned = std::ranges::any_of(all, [&](const SpeakerMeasurement& other) {
        return louder_ear(other.arrival.peak) > louder_ear(measurement.arrival.peak) + Decibels{45};
    });
    const auto twin = std::ranges::find_if(all, [&](const SpeakerMeasurement& other) {
        return other.channel < measurement.channel && !other.subwoofer && !measurement.subwoofer &&
               abs(other.arrival.time - measurement.arrival.time) < Seconds{0.0003} &&
               correlation_peak(other.arrival.response, measurement.arrival.response).correlation > 0.99;
    });
    measurement.silent = drowned || louder_ear(measurement.arrival.clarity) < audible;
    if (measurement.silent)
        measurement.fault = fmt::format("loudspeaker {} is silent", measurement.channel);
    else if (louder_ear(measurement.arrival.clarity) < measurable)
        measurement.fault =
            fmt::format("there is too much noise to measure loudspeaker {}", measurement.channel);
    else if (twin != all.end()) {
        measurement.sounds_like = twin->channel;
        if (!measurement.by_one_microphone) // to which a symmetric pair may look the same
            measurement.fault =
                fmt::format("a loudspeaker is doubled: channels {} and {} sound from the same one",
                            twin->channel, measurement.channel);
    } else if (measurement.arrival.coherence < 0.55)
        measurement.fault =
            fmt::format("loudspeaker {} has no one direction: is it doubled, playing from two boxes?",
                        measurement.channel);
}

/// Without the middle frequencies neither level nor polarity can be told, whatever else seemed wrong.
void find_lost_start(SpeakerMeasurement& measurement, const ImpulseResponse& response) {
    if (measurement.subwoofer || louder_ear(measurement.arrival.clarity) < measurable || measurement.silent)
        return;
    if (const std::optional<double> hz = silent_below_hz(response, measurement.arrival.time))
        measurement.fault =
            fmt::format("loudspeaker {} played nothing below about {:.0f} Hz: it wakes late, or its "
                        "woofer is dead (switch off its standby, and measure again)",
                        measurement.channel, 50 * std::round(*hz / 50));
}

/// The analysis of one take. A lone microphone stands in for both ears.
class TakeAnalysis {
public:
    TakeAnalysis(const Take& take, ProbeVersion version, const MeasurementOptions& how)
        : take_(&take), how_(&how), schedule_{take.probe, version}, recording_(take.recording) {
        for (std::size_t b = 0; b < take.probe.bursts(); ++b)
            starts_.push_back(schedule_.start_of(b));
        if (take.microphones == 1 || recording_.channels() == 1)
            keep_microphone(0, 1);
        else if (how.swap_ears)
            std::ranges::swap_ranges(recording_[0], recording_[1]);
        if (one_microphone_ && !how.one_will_do)
            throw Error(
                "the take has one channel, and needs one for each ear, or a layout whose angles to keep");
        if (peak(recording_.samples()) == 0)
            throw Error(one_microphone_ ? "the take is silent: the microphone is dead"
                                        : "the take is silent: both microphones are dead");
        if (!how.one_will_do && std::ranges::equal(recording_[0], recording_[1]) && take.channels.size() > 1)
            throw Error("the take's two channels are the same: it needs one microphone in each ear");
        check_clipping(recording_, one_microphone_);
    }

    ExaminedTake run() {
        find_arrivals();
        check_microphones();
        const std::vector<ImpulseResponse> loud = responses_to_check({});
        const bool repeat_stands_in = use_repeat_if_first_is_cut(loud);
        for (std::size_t i = 0; i < all_.size(); ++i) {
            find_fault(all_[i], all_);
            if (i > 0 || !repeat_stands_in)
                find_lost_start(all_[i], loud[i]);
        }
        check_repeat();
        check_chain(loud, repeat_stands_in);
        balance_ears();
        add_impulse_responses();
        for (std::size_t i = 0; i < all_.size(); ++i)
            if (take_->probe.excitation == Excitation::noise && !one_microphone_ && !all_[i].subwoofer)
                apply_noise_method(recording_, take_->rate, take_->probe, responses_.start + starts_[i],
                                   all_[i]);
        return {all_, notes_, distortion_};
    }

private:
    /// `others` is the first channel that is not a microphone.
    void keep_microphone(std::size_t microphone, std::size_t others) {
        Buffer doubled(recording_.channels() > others ? 3 : 2, recording_.frames());
        for (std::size_t c = 0; c < doubled.channels(); ++c)
            std::ranges::copy(recording_[c < 2 ? microphone : others], doubled[c].begin());
        recording_ = std::move(doubled);
        one_microphone_ = true;
    }

    Arrival arrival_in(std::size_t burst, bool subwoofer) const {
        return (subwoofer ? measure_bass_arrival : measure_arrival)(responses_.bursts[burst],
                                                                    responses_.rate);
    }

    void find_arrivals() {
        responses_ = responses_in(recording_, take_->rate, schedule_);
        all_.assign(take_->channels.size(), {});
        for (std::size_t i = 0; i < all_.size(); ++i) {
            SpeakerMeasurement& measurement = all_[i];
            measurement.channel = take_->channels[i];
            measurement.by_one_microphone = one_microphone_;
            measurement.subwoofer = std::ranges::count(how_->subwoofers, measurement.channel) > 0 ||
                                    (sounds_like_subwoofer(responses_.bursts[i], responses_.rate) &&
                                     louder_ear(arrival_in(i, true).clarity) > audible);
            measurement.arrival = arrival_in(i, measurement.subwoofer);
        }
    }

    void check_microphones() {
        const std::optional<std::size_t> dead = dead_microphone(all_);
        if (one_microphone_)
            return;
        if (dead && !how_->one_will_do)
            throw Error(
                fmt::format("the {} microphone is dead: it hears nothing of the probe", ear_name(*dead)));
        if (dead || (how_->one_will_do && correlation_of_ears(responses_, 8000) > 0.999)) {
            keep_microphone(1 - dead.value_or(1), 2);
            find_arrivals();
        } else if (const auto side = inverted_microphone(responses_, all_)) {
            apply_ramp(-1, -1, recording_[*side]);
            find_arrivals();
            for (SpeakerMeasurement& measurement : all_)
                measurement.inverted_ear = side;
        }
    }

    void check_repeat() const {
        const SpeakerMeasurement& first = all_.front();
        const Arrival again = arrival_in(all_.size(), first.subwoofer);
        if (first.fault.empty() && louder_ear(again.clarity) < audible)
            throw Error("the take ends early: the probe's last burst is not in it");
        if (first.fault.empty() && std::abs(again.sine - first.arrival.sine) > 0.15)
            throw Error("the head moved during the take");
    }

    /// The response to each burst, or to what was played `earlier` than each.
    std::vector<ImpulseResponse> responses_to_check(Seconds earlier) const {
        ResponseCuts cuts{starts_, harmonics_lead, Probe::response_length + Seconds{0.1}};
        for (Seconds& start : cuts.starts)
            start = start - earlier;
        return impulse_responses(recording_, one_microphone_ ? 1 : 2, take_->probe, responses_, {}, cuts);
    }

    /// A receiver that wakes late spoils only the first burst, and the last is the same loudspeaker's.
    bool use_repeat_if_first_is_cut(std::span<const ImpulseResponse> loud) {
        SpeakerMeasurement& first = all_.front();
        const Arrival again = arrival_in(all_.size(), false);
        if (first.subwoofer || louder_ear(again.clarity) < measurable ||
            silent_below_hz(loud.back(), again.time))
            return false;
        if (louder_ear(first.arrival.clarity) >= audible &&
            !silent_below_hz(loud.front(), first.arrival.time))
            return false;
        first.arrival = again;
        starts_.front() = starts_.back();
        responses_.bursts.front() = responses_.bursts.back();
        const bool drift_known = responses_.rate != take_->rate;
        notes_.push_back(
            {ChainNote::Kind::corrected,
             fmt::format(
                 "Loudspeaker {} woke late, and lost some or all of its sweep. Its second sweep "
                 "was measured instead.{} Switch off its standby.",
                 first.channel,
                 drift_known
                     ? ""
                     : " If the recorder has a clock of its own, the delays may be out by a millisecond."),
             {first.channel}});
        return true;
    }

    void check_chain(std::span<const ImpulseResponse> loud, bool repeat_stands_in) {
        ChainEvidence evidence;
        std::vector<ImpulseResponse> quiet;
        if (schedule_.has_quiet_bursts())
            quiet = responses_to_check(ProbeSchedule::quiet_lead);
        else
            evidence.ducking = noise_ducking(recording_, take_->rate, schedule_, responses_.start);
        for (std::size_t i = 0; i < all_.size(); ++i) {
            if (!all_[i].fault.empty())
                continue;
            const std::size_t burst = i == 0 && repeat_stands_in ? all_.size() : i;
            const DirectSound direct{all_[i].arrival.time, all_[i].subwoofer};
            const double distortion = harmonic_distortion(loud[burst], take_->probe, direct);
            distortion_[all_[i].channel] = distortion;
            evidence.speakers.push_back({all_[i].channel, std::nullopt, direct.subwoofer ? 0 : distortion});
            if (!quiet.empty())
                evidence.speakers.back().quiet =
                    compare_bursts(loud[burst], quiet[burst], ProbeSchedule::quiet_level, direct);
            if (burst == 0)
                evidence.repeat = compare_bursts(loud.front(), loud.back(), {}, direct);
        }
        std::ranges::move(notes_on(evidence), std::back_inserter(notes_));
    }

    /// A small imbalance may be the head's own. It is then taken out of the levels, but not of the responses.
    void balance_ears() {
        const std::optional<EarImbalance> found = one_microphone_ ? std::nullopt : ear_imbalance(all_);
        if (!found || !found->worth_allowing_for())
            return;
        const std::size_t weak = found->left_over_right > Decibels{0} ? 1 : 0;
        const float gain = amplitude(abs(found->left_over_right));
        for (std::size_t i = 0; i < all_.size(); ++i) {
            apply_ramp(gain, gain, responses_.bursts[i][weak]);
            const Arrival balanced = arrival_in(i, all_[i].subwoofer);
            all_[i].arrival.level = balanced.level;
            if (found->is_a_fault())
                all_[i].arrival = balanced;
        }
        if (!found->is_a_fault())
            return;
        apply_ramp(gain, gain, recording_[weak]);
        notes_.push_back(
            {found->needs_mending() ? ChainNote::Kind::corrected : ChainNote::Kind::remark,
             fmt::format("The {} microphone is {:.1f} dB weaker than the {}. That has been allowed for, "
                         "but check how it sits in the ear, and its input's gain.",
                         ear_name(weak), std::abs(found->left_over_right.value), ear_name(1 - weak))});
    }

    /// The time of the first burst on the loopback channel, if there is one.
    std::optional<Seconds> time_sent() const {
        if (recording_.channels() < 3)
            return std::nullopt;
        const auto wire = responses_.bursts.front()[2];
        if (square(peak(wire)) < 0.02 * energy(wire) || peak(wire) == 0)
            throw Error(
                fmt::format("the take's {} channel is not a loopback of the first loudspeaker's signal",
                            take_->microphones == 1 ? "second" : "third"));
        return onset_in(wire, responses_.rate);
    }

    void add_impulse_responses() {
        const std::optional<Seconds> sent = time_sent();
        std::vector<ImpulseResponse> impulses = impulse_responses(
            recording_, one_microphone_ ? 1 : 2, take_->probe, responses_, how_->correction,
            ResponseCuts::whole({starts_.begin(), starts_.end() - 1}, take_->probe.excitation));
        for (std::size_t i = 0; i < all_.size(); ++i) {
            SpeakerMeasurement& measurement = all_[i];
            if (!measurement.subwoofer)
                measurement.arrival.reverberation =
                    reverberation_time(impulses[i].samples, impulses[i].rate, measurement.arrival.time);
            impulses[i].nominal_rate = take_->rate;
            impulses[i].start = -sent.value_or(Seconds{});
            measurement.arrival.time = measurement.arrival.time + impulses[i].start;
            measurement.absolute = sent.has_value();
            measurement.whole = std::make_shared<const ImpulseResponse>(std::move(impulses[i]));
        }
    }

    const Take* take_;
    const MeasurementOptions* how_;
    ProbeSchedule schedule_;
    std::vector<Seconds> starts_; // of the bursts that are measured
    Buffer recording_;            // left, right and any loopback
    bool one_microphone_ = false;
    Responses responses_;
    std::vector<SpeakerMeasurement> all_;
    std::vector<ChainNote> notes_;
    std::map<std::size_t, double> distortion_;
};

} // namespace

std::vector<SpeakerMeasurement> measure_speakers(const Take& take, const MeasurementOptions& how) {
    return examine_take(take, ProbeVersion::one_level, how).speakers;
}

ExaminedTake examine_take(const Take& take, ProbeVersion version, const MeasurementOptions& how) {
    return TakeAnalysis(take, version, how).run();
}

} // namespace acousma
