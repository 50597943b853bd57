#pragma once

#include "analysis/localisation/survey.hpp"
#include "spatial/geometry/stereo.hpp"

#include <span>

namespace acousma {

/// What can be said about each source's place before separating: the spatial model to start from.
struct Directions {
    Recording recording = Recording::panned;
    std::vector<Degrees> azimuths;

    /// Scattered power as a share of direct power: near 0 for dry sources, about 0.3 in a room.
    double scatter = 0;

    /// If not empty, each panned source's own further scatter: 0 for a point, and 1 or more for a wide one.
    std::vector<double> breadths{};

    /// What is wrong between the channels for all sources alike: a skew, as from a tape head, or a polarity.
    ChannelCues fault{};

    /// For a spaced pair: each source's own delay and level, and how far apart the microphones seem to be.
    std::vector<ChannelCues> pair_cues{};
    Metres spacing{};

    /// Whether there is enough reverberation to be worth modelling as tails.
    bool reverberant = false;

    /// One source's own, with the fault.
    ChannelCues cues(std::size_t source) const;

    std::size_t size() const noexcept { return azimuths.size(); }

    /// The expected spatial covariance of a source: trace 1, and as wide as our ignorance.
    Covariance covariance(std::size_t source, double hz) const;

    /// That of reverberation.
    Covariance diffuse(double hz) const;

    /// The unit phasor by which the model turns left against right. Taking it out leaves a covariance
    /// that changes slowly with frequency, and so can be smoothed.
    std::complex<double> phasor(std::size_t source, double hz) const;
};

/// Which of `azimuths`, of which there is at least one, is nearest to `azimuth`.
std::size_t index_of_nearest(Degrees azimuth, std::span<const Degrees> azimuths);

/// Estimates `Directions::scatter` from how far the votes lie from their nearest source.
double scatter_of(const Directions& directions, const Survey& survey, std::span<const Observation> votes);

} // namespace acousma
