#pragma once

#include "analysis/calibration/take.hpp"
#include "spatial/layout/layout.hpp"

namespace acousma {

struct RoomOptions {
    struct KnownDistance {
        std::size_t channel;
        Metres distance;

        friend bool operator==(const KnownDistance&, const KnownDistance&) = default;
    };

    bool swap_ears = false;
    std::optional<KnownDistance> known_distance{};
    std::vector<std::size_t> behind{}; ///< channels that the user says are behind; for a single take

    friend bool operator==(const RoomOptions&, const RoomOptions&) = default;
};

struct MeasuredSpeaker {
    Speaker speaker;       ///< its place, with the corrections that align it to the others
    double confidence = 0; ///< from 0 to 1
    bool ambiguous = true; ///< it could as well be at its mirror image, front for back
    Heard heard;
};

/// What the distances are measured from. Their differences are by time of flight in all but the last.
enum class DistanceBasis { assumed, typed, loopback, brightness };

struct Room {
    /// Without a loopback or a typed distance, the nearest loudspeaker is put here.
    static constexpr Metres assumed_distance{2};

    std::vector<MeasuredSpeaker> speakers; ///< by channel
    DistanceBasis basis = DistanceBasis::assumed;
    std::optional<Degrees> turn; ///< how far the head really turned
    std::optional<Seconds> reverberation;

    /// Every loudspeaker's fault, in one line; empty if there is none.
    std::string faults() const;

    /// Throws `Error` with the faults if there are any.
    Layout layout() const;
};

/// A later take replaces an earlier one in the same pose for the loudspeakers it has. If it has only
/// some, its first must be one measured before, which ties their clocks. Throws `Error`.
Room measure_room(std::span<const Take> takes, const RoomOptions& options = {});

} // namespace acousma
