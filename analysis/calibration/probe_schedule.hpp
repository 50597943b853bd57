#pragma once

#include "analysis/calibration/probe.hpp"

namespace acousma {

/// Users keep recordings of a probe, so the timing of a version must never change.
enum class ProbeVersion {
    one_level = 1, ///< as `Probe::signal` makes it
    two_levels =
        2, ///< all loudspeakers are woken by noise, and each burst comes after a quiet copy of itself
};

/// When each part of a probe is played. Bursts count as in `Probe`, and the quiet copies are not counted.
struct ProbeSchedule {
    Probe probe;
    ProbeVersion version = ProbeVersion::two_levels;

    static constexpr Seconds waking_length{1.5};
    static constexpr Decibels quiet_level{-12};
    static constexpr Seconds quiet_lead = Probe::burst_length + Probe::response_length;

    bool has_quiet_bursts() const noexcept { return version == ProbeVersion::two_levels; }

    Seconds start_of(std::size_t burst) const;
    Seconds length() const;
};

/// What each loudspeaker plays. Build on any thread; `add` is safe in the device callback.
class ProbeFeeds {
public:
    ProbeFeeds(const ProbeSchedule& schedule, Decibels peak);

    /// Adds to `out` the feed of a loudspeaker, which counts from 0, from frame `first` of the probe on.
    void add(std::size_t speaker, Frames first, std::span<float> out) const noexcept;

private:
    struct Play {
        Frames start;
        float gain;
    };

    void add_waking_noise(std::size_t speaker, Frames first, std::span<float> out) const noexcept;

    int rate_;
    Buffer burst_;
    std::vector<float> waking_noise_;
    std::vector<std::vector<Play>> plays_; // by loudspeaker
};

/// The channels that pass a share of the signal's peak, from 1, in the order in which they first do.
std::vector<std::size_t> outputs_reaching(const Buffer& signal, float share_of_peak);

struct RecognisedProbe {
    ProbeSchedule schedule;
    std::vector<std::size_t> outputs; ///< from 1, in the order in which they play
};

/// Recognises a signal as a probe of any version, at any level, or returns nothing.
std::optional<RecognisedProbe> recognise_probe(const Buffer& signal, int rate);

} // namespace acousma
