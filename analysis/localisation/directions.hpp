#pragma once

#include "analysis/localisation/survey.hpp"
#include "spatial/geometry/stereo.hpp"

#include <span>

namespace acousma {

/// The position of each source, as known before separating: the initial spatial model.
struct Directions {
    Recording recording = Recording::panned;
    std::vector<Degrees> azimuths;

    /// Scattered power as a share of direct power: near 0 for dry sources, about 0.3 in a room.
    double scatter = 0;

    /// Extra scatter for each panned source: 0 for a point, 1 or more for a wide source. It may be empty.
    std::vector<double> breadths{};

    /// An error between the channels that affects all sources: a delay, as from a misaligned tape head, or an
    /// inverted polarity.
    ChannelCues fault{};

    /// For a spaced pair: each source's own delay and level, and how far apart the microphones seem to be.
    std::vector<ChannelCues> pair_cues{};
    Metres spacing{};

    /// Whether there is enough reverberation to be worth modelling as tails.
    bool reverberant = false;

    /// One source's delay and level between the channels, including `fault`.
    ChannelCues cues(std::size_t source) const;

    std::size_t size() const noexcept { return azimuths.size(); }

    /// The expected spatial covariance of a source, with trace 1. Uncertainty about the source makes it more
    /// diffuse.
    Covariance covariance(std::size_t source, double hz) const;

    /// The expected spatial covariance of reverberation.
    Covariance diffuse(double hz) const;

    /// The model's phase difference between left and right, as a unit phasor. With it removed, a covariance
    /// changes slowly with frequency, and so can be smoothed.
    std::complex<double> phasor(std::size_t source, double hz) const;
};

/// Which of `azimuths`, of which there is at least one, is nearest to `azimuth`.
std::size_t index_of_nearest(Degrees azimuth, std::span<const Degrees> azimuths);

/// Estimates `Directions::scatter` from how far the votes lie from their nearest source.
double scatter_of(const Directions& directions, const Survey& survey, std::span<const Observation> votes);

} // namespace acousma
