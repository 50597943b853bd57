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

    /// What the room was known to have. It says which outputs are subwoofers, and where they cross over.
    std::optional<Layout> layout{};
    bool into = false; ///< keep that layout, and measure only its corrections; then one microphone will do
    bool equalise = false;
    bool own_ears = false; ///< keep the responses at the ears in the loudspeakers
    MicrophoneCorrection correction{};

    friend bool operator==(const RoomOptions&, const RoomOptions&) = default;
};

struct MeasuredSpeaker {
    Speaker speaker;       ///< its place, with the corrections that align it to the others
    double confidence = 0; ///< from 0 to 1
    bool ambiguous = true; ///< it could as well be at its mirror image, front for back
    SpeakerMeasurement heard;

    Decibels level{};         ///< of the direct sound, in the mean of the poses
    ResponseCurve response{}; ///< as measured, before any correction
    std::optional<Seconds>
        late{};             ///< by how much, if that is too much for air; its distance is then not measured
    bool misplaced = false; ///< the ears heard it far from where the plan has it

    /// Its curve would be that of the noise.
    bool too_noisy_to_equalise() const {
        return std::max(heard.arrival.clarity[0], heard.arrival.clarity[1]) <
               Decibels{heard.subwoofer ? 30.0 : 40.0};
    }
};

/// What the distances are measured from. Their differences are by time of flight in the first three.
enum class DistanceBasis { assumed, typed, loopback, brightness, planned };

struct Room {
    /// Without a loopback or a typed distance, the nearest loudspeaker is put here.
    static constexpr Metres assumed_distance{2};

    std::vector<MeasuredSpeaker> speakers; ///< by channel
    DistanceBasis basis = DistanceBasis::assumed;
    std::optional<Degrees> turn; ///< how far the head really turned
    std::optional<Seconds> reverberation;

    std::optional<Layout> plan{}; ///< the layout that it was measured into
    double crossover_hz = Layout().crossover_hz;
    bool one_microphone = false;
    std::optional<std::size_t> inverted_microphone{}; ///< 0 for the left or the only one, 1 for the right
    std::optional<double> equalised_to_hz{};

    /// Those without a fault; and of those, the ones that are not subwoofers.
    std::vector<MeasuredSpeaker*> sound();
    std::vector<MeasuredSpeaker*> sound_mains();

    /// Every loudspeaker's fault, in one line; empty if there is none.
    std::string faults() const;

    /// The plan with the corrections, or else a new layout. Throws `Error` with the faults if there are any.
    Layout layout() const;
};

/// A later take replaces an earlier one in the same pose for the loudspeakers it has. If it has only
/// some, its first must be one measured before, which ties their clocks. Throws `Error`.
Room measure_room(std::span<const Take> takes, const RoomOptions& options = {});

} // namespace acousma
