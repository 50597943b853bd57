#pragma once

#include "analysis/localisation/survey.hpp"
#include "spatial/geometry/stereo.hpp"

#include <span>

namespace acousma {

/// Scores candidate sources against the votes of a recording (see votes.hpp). The score is the same for every
/// mixing model, so the models can be compared.
///
/// A candidate predicts a level difference and a phase difference at each frequency. A vote scores 1 if it
/// matches exactly, and less the further off it is. For a set of sources, each vote takes its best score.
class DirectionScorer {
public:
    /// A level difference and a phase difference, as a point on the unit sphere whose poles are hard left and
    /// hard right. If two points are an angle a apart, a projection on one loses (1 - cos a) / 2 of the power
    /// of a sound at the other.
    struct Point {
        float leaning; ///< the pan: from -1 for hard right to 1 for hard left
        float in_phase;
        float in_quadrature;

        static Point of(Decibels level, double phase);
    };
    using Scores = std::vector<float>; ///< one for each vote

    /// Keeps an evenly spaced sample of `votes`, which must not be empty, and removes `fault` from them.
    DirectionScorer(const Survey& survey, std::span<const Observation> votes, const ChannelCues& fault = {});

    std::span<const Point> points() const noexcept { return points_; }
    std::span<const float> frequencies() const noexcept { return frequencies_; } ///< in hertz

    static float score(const Point& a, const Point& b) noexcept {
        constexpr float tolerance = 0.02F; // the mismatch that reverberation at -14 dB causes
        const float cosine =
            a.leaning * b.leaning + a.in_phase * b.in_phase + a.in_quadrature * b.in_quadrature;
        return tolerance / (tolerance + (1 - cosine) / 2);
    }

    /// `source(v)` is the point that the candidate predicts for vote number v.
    template <class Source>
    Scores scores(const Source& source) const {
        Scores result(points_.size());
        for (std::size_t v = 0; v < result.size(); ++v)
            result[v] = score(points_[v], source(v));
        return result;
    }

    /// Each vote's best score among the sources accepted so far.
    std::span<const float> explained() const noexcept { return explained_; }

    /// The index of the candidate that would raise those scores most.
    std::size_t best_of(std::span<const Scores> candidates) const;

    /// Adds a source to the accepted set. Returns the rise in the mean score, which runs from 0 to 1.
    double accept(const Scores& source);

private:
    std::vector<Point> points_;
    std::vector<float> frequencies_;
    Scores explained_;
};

} // namespace acousma
