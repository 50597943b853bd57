#pragma once

#include "analysis/calibration/inspection.hpp"

namespace acousma {

/// What is left of one loudspeaker's errors when it plays through its corrections.
struct Residual {
    SpeakerMeasurement heard; ///< with any subwoofers' share; if it has a fault, the rest means nothing
    Decibels level{};         ///< against the median of the others
    Seconds time{};           ///< likewise
    bool reversed = false;
    ResponseCurve response{};
    Decibels from_target{}; ///< the RMS deviation of that response, in the band that is judged

    static constexpr Decibels level_tolerance{1};
    static constexpr Seconds time_tolerance{0.0003};

    bool aligned() const {
        return heard.fault.empty() && !reversed && abs(level) <= level_tolerance &&
               abs(time) <= time_tolerance;
    }
};

struct Verification {
    std::vector<Residual> speakers;
    std::vector<ChainNote> notes;
    double lowest_hz = 80; ///< of the band in which responses are judged
    double highest_hz = 0;
};

/// Measures a take in which the probe was played through a layout's corrections. Throws `Error`.
Verification verify(const SeatTake& take, const RoomOptions& options, const TargetCurve& target);

/// The RMS deviation of a curve from a target's shape, within a band.
Decibels deviation_from(const TargetCurve& target, const ResponseCurve& curve, double low_hz, double high_hz);

} // namespace acousma
