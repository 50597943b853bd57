#pragma once

#include "analysis/calibration/inspection.hpp"

namespace acousma {

/// What is wrong with one loudspeaker, against the median of the others.
struct Diagnosis {
    std::size_t channel = 0;
    std::string fault{}; ///< if not empty, it could not be measured
    Decibels level{};    ///< at the seat
    Metres distance{};   ///< as heard; for a layout that keeps its distances, on the scale of those

    std::optional<Decibels> level_error{}; ///< what its distance does not explain; negative if it is weak
    std::optional<Seconds> late{};         ///< what no distance explains; negative if it is early
    std::optional<Metres> too_far{};       ///< against the layout; negative if it is too near
    std::optional<double> distortion{};
    bool wrong_direction = false;
    bool reversed = false;
    bool in_doubt = false; ///< the chain failed a test, so its level and its place are not judged

    bool fine() const {
        return fault.empty() && !in_doubt && !level_error && !late && !too_far && !distortion &&
               !wrong_direction && !reversed;
    }
};

/// One for each of the room's loudspeakers, in their order.
std::vector<Diagnosis> diagnose(const Inspection& inspection);

/// What the corrections cost of the loudest that the hall can play.
struct Headroom {
    Decibels lost{};           ///< how far the median loudspeaker is turned down, to match the quietest
    std::size_t quietest = 0;  ///< its channel
    Decibels lost_if_mended{}; ///< if those that are weak or too far were like the median
    Decibels boost{}; ///< the most that an equaliser adds, beyond what its loudspeaker is turned down
};
Headroom headroom_of(const Room& room, std::span<const Diagnosis> diagnoses);

/// The most by which a loudspeaker's gain and equaliser together raise any frequency. It may be negative.
Decibels peak_gain_of(const Speaker& speaker);

} // namespace acousma
