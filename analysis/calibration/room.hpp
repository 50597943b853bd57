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

    /// The layout known beforehand. It says which outputs are subwoofers, and gives the crossover.
    std::optional<Layout> layout{};
    /// Keep that layout and measure only its corrections, for which one microphone is enough.
    bool into = false;
    bool equalise = false;
    bool own_ears = false; ///< store the responses at the ears in each `Speaker`
    MicrophoneCorrection correction{};

    friend bool operator==(const RoomOptions&, const RoomOptions&) = default;
};

struct MeasuredSpeaker {
    Speaker speaker;       ///< its place, with the corrections that align it to the others
    double confidence = 0; ///< from 0 to 1
    bool ambiguous = true; ///< front and back could not be told apart
    SpeakerMeasurement heard;

    Decibels level{};         ///< of the direct sound, averaged over the head's poses
    ResponseCurve response{}; ///< as measured, before any correction
    /// Its extra latency, if that is too long to be explained by distance. Its distance is then not measured.
    std::optional<Seconds> late{};
    bool misplaced = false; ///< it was located far from its planned position

    /// Whether its measured frequency response would be mostly noise.
    bool too_noisy_to_equalise() const {
        return std::max(heard.arrival.clarity[0], heard.arrival.clarity[1]) <
               Decibels{heard.subwoofer ? 30.0 : 40.0};
    }
};

/// What sets the absolute distances. With the first three, differences of distance come from time of flight.
enum class DistanceBasis { assumed, typed, loopback, brightness, planned };

struct Room {
    /// Without a loopback or a typed distance, the nearest loudspeaker is put here.
    static constexpr Metres assumed_distance{2};

    std::vector<MeasuredSpeaker> speakers; ///< by channel
    DistanceBasis basis = DistanceBasis::assumed;
    std::optional<Degrees> turn; ///< how far the head really turned
    std::optional<Seconds> reverberation;

    std::optional<Layout> plan{}; ///< the layout that was kept, with `RoomOptions::into`
    double crossover_hz = Layout().crossover_hz;
    bool one_microphone = false;
    std::optional<std::size_t> inverted_microphone{}; ///< 0 for the left or the only one, 1 for the right
    std::optional<double> equalised_to_hz{};

    /// The loudspeakers that have no fault ("sound" as in healthy), and the same without the subwoofers.
    std::vector<MeasuredSpeaker*> sound();
    std::vector<MeasuredSpeaker*> sound_mains();

    /// Every loudspeaker's fault, in one line; empty if there is none.
    std::string faults() const;

    /// The plan with the corrections, or else a new layout. Throws `Error` with the faults if there are any.
    Layout layout() const;
};

/// A later take replaces the measurements of an earlier one in the same pose. If it covers only some
/// loudspeakers, its first must be one that was measured before: that one relates the two takes' clocks.
/// Throws `Error`.
Room measure_room(std::span<const Take> takes, const RoomOptions& options = {});

} // namespace acousma
