#include "analysis/calibration/seats.hpp"

#include "analysis/calibration/band_powers.hpp"
#include "analysis/calibration/chain_notes.hpp"
#include "audio/core/error.hpp"
#include "audio/core/parallel.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

ExaminedTake examine_seat(const SeatTake& take, const MeasurementOptions& how, const Room& room) {
    try {
        ExaminedTake examined = examine_take(take, take.version, how);
        if (examined.speakers.front().by_one_microphone != room.one_microphone)
            throw Error("the take must be heard as the first seat's was, by two ears or by one microphone");
        return examined;
    } catch (const Error& error) {
        throw Error(fmt::format("at seat {}, {}", take.seat + 1, error.what()));
    }
}

} // namespace

Decibels mean_level(const ResponseCurve& curve, double low_hz, double high_hz) {
    double sum = 0;
    double count = 0;
    for (std::size_t i = 0; i < curve.size(); ++i)
        if (curve_hz(i) >= low_hz && curve_hz(i) <= high_hz) {
            sum += curve[i];
            ++count;
        }
    return {sum / std::max(count, 1.0)};
}

ResponseCurve mean_over_seats(std::span<const ResponseCurve> curves, bool subwoofer) {
    const auto level_of = [&](const ResponseCurve& curve) {
        return (subwoofer ? mean_level(curve, 45, 120) : mean_level(curve, 200, 4000)).value;
    };
    ResponseCurve mean(std::ranges::min_element(curves, {}, &ResponseCurve::size)->size());
    for (const ResponseCurve& curve : curves) {
        const double shift = level_of(curves.front()) - level_of(curve);
        for (std::size_t i = 0; i < mean.size(); ++i)
            mean[i] += std::pow(10, (curve[i] + shift) / 10) / static_cast<double>(curves.size());
    }
    for (double& point : mean)
        point = power_level(point).value;
    return mean;
}

void add_other_seats(Inspection& inspection, std::span<const SeatTake> takes, const MeasurementOptions& how) {
    std::map<std::size_t, std::vector<ResponseCurve>> curves; // by channel
    std::vector<ExaminedTake> examined_takes(takes.size());
    parallel_for(takes.size(), [&](std::size_t i) {
        if (takes[i].seat > 0)
            examined_takes[i] = examine_seat(takes[i], how, inspection.room);
    });
    for (std::size_t i = 0; i < takes.size(); ++i) {
        const SeatTake& take = takes[i];
        if (take.seat == 0)
            continue;
        ++inspection.seats;
        const ExaminedTake& examined = examined_takes[i];
        const std::string place = fmt::format("At seat {}: ", take.seat + 1);
        for (const ChainNote& note : examined.notes)
            if (note.kind != ChainNote::Kind::remark)
                inspection.notes.push_back({note.kind, place + note.text, note.channels});
        std::vector<std::size_t> unheard;
        for (const MeasuredSpeaker* measured : inspection.room.sound()) {
            const std::size_t channel = measured->heard.channel;
            const auto heard = std::ranges::find(examined.speakers, channel, &SpeakerMeasurement::channel);
            if (heard == examined.speakers.end() || !heard->fault.empty())
                unheard.push_back(channel);
            else
                curves[channel].push_back(smoothed_response(*heard->whole, heard->arrival.time));
        }
        if (!unheard.empty())
            inspection.notes.push_back(
                {ChainNote::Kind::corrected,
                 fmt::format("{}The mean does without {}, which could not be measured there.", place,
                             loudspeakers_text(unheard)),
                 unheard});
    }
    for (const MeasuredSpeaker* measured : inspection.room.sound())
        if (std::vector<ResponseCurve>& all = curves[measured->heard.channel]; !all.empty()) {
            all.insert(all.begin(), measured->response);
            inspection.goal.seat_means[measured->heard.channel] =
                mean_over_seats(all, measured->heard.subwoofer);
        }
}

} // namespace acousma
