#include "app/scene/calibration_result.hpp"

#include "analysis/calibration/simulated_hall.hpp"
#include "audio/core/error.hpp"

namespace acousma {
namespace {

/// But for the rounding that a layout's file brings.
bool has_corrections_of(const Layout& layout, const Room& room) {
    return std::ranges::all_of(room.speakers, [&](const MeasuredSpeaker& measured) {
        const Speaker& now = measured.speaker;
        const auto then = std::ranges::find(layout.speakers, now.channel, &Speaker::channel);
        return then != layout.speakers.end() && abs(then->gain - now.gain) < Decibels{0.05} &&
               abs(then->delay - now.delay) < Seconds{1e-5} && then->inverted == now.inverted &&
               then->equaliser == now.equaliser;
    });
}

} // namespace

CalibrationResult result_of(const CalibrationSession& session) {
    CalibrationResult result{inspect_room(*session.takes, session.options, session.target)};
    result.diagnoses = diagnose(result.inspection);
    result.simulated = session.simulated.has_value();
    if (session.simulated)
        result.planted = SimulatedHall(*session.simulated).faults();
    add_verification(result, session);
    return result;
}

void add_verification(CalibrationResult& result, const CalibrationSession& session) {
    result.verification.reset();
    result.verification_outdated =
        session.verifying && !has_corrections_of(session.verifying->through, result.room());
    try {
        if (session.verifying && !result.verification_outdated)
            result.verification = verify(session.verifying->take, session.options, session.target);
    } catch (const Error& error) {
        throw Error(std::string("in the verifying take, ") + error.what());
    }
}

} // namespace acousma
