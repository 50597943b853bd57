#pragma once

#include "analysis/calibration/examined_take.hpp"
#include "analysis/calibration/room.hpp"
#include "analysis/calibration/target_curve.hpp"

namespace acousma {

/// The first seat and eight more.
inline constexpr std::size_t most_seats = 9;

/// A take, with what `Take` cannot say.
struct SeatTake : Take {
    ProbeVersion version = ProbeVersion::one_level;
    std::size_t seat = 0; ///< where the microphone was; 0 is the seat that the loudspeakers are aligned for
};

/// What the equalisers are fitted to, and what they should make of it.
struct EqualiserGoal {
    /// By channel: the mean power over the seats, at the level of the first.
    std::map<std::size_t, ResponseCurve> seat_means{};
    TargetCurve target{};

    const ResponseCurve& response_of(const MeasuredSpeaker& measured) const {
        const auto found = seat_means.find(measured.heard.channel);
        return found == seat_means.end() ? measured.response : found->second;
    }
};

/// A room, and how far its measurement can be trusted.
struct Inspection {
    Room room{};
    std::vector<ChainNote> notes{};
    std::map<std::size_t, double> distortion{}; ///< by channel
    std::size_t seats = 1;
    EqualiserGoal goal{};

    bool doubts(std::size_t channel) const {
        return std::ranges::any_of(notes, [&](const ChainNote& note) {
            return note.kind == ChainNote::Kind::doubt &&
                   (note.channels.empty() || std::ranges::count(note.channels, channel) > 0);
        });
    }
    bool in_doubt() const { return std::ranges::count(notes, ChainNote::Kind::doubt, &ChainNote::kind) > 0; }
};

/// `measure_room`, for probes of any version and several seats. A loudspeaker that is in doubt has no
/// confidence. Throws `Error`.
Inspection inspect_room(std::span<const SeatTake> takes, const RoomOptions& options,
                        const TargetCurve& target);

/// How those options have each take measured. Throws `Error`.
MeasurementOptions measurement_options(const RoomOptions& options);

/// `align`, with a goal for the equalisers. Subwoofers are given the level that the target has in the bass.
void align(Room& room, const RoomOptions& options, const EqualiserGoal& goal);

} // namespace acousma
