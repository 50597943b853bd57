#pragma once

#include "analysis/localisation/survey.hpp"
#include "spatial/geometry/stereo.hpp"

#include <span>

namespace acousma {

/// Lets explanations of a recording compete on one measure, whatever kind of recording each supposes.
///
/// A candidate source says what level and phase it gives at each frequency. A vote scores 1 if it is just
/// that, and less the further off it is; a set of sources scores each vote by its best member.
class DirectionScorer {
public:
    /// A level and a phase as a point on the unit sphere, whose poles are hard left and right. The share of
    /// one sound's power that another's direction misses is then (1 - cos) / 2 of the angle between them.
    struct Point {
        float leaning;
        float in_phase;
        float in_quadrature;

        static Point of(Decibels level, double phase);
    };
    using Scores = std::vector<float>; ///< one for each vote

    /// Takes an even sample of `votes`, which must not be empty, with `fault` undone.
    DirectionScorer(const Survey& survey, std::span<const Observation> votes, const ChannelCues& fault = {});

    std::span<const Point> points() const noexcept { return points_; }
    std::span<const float> frequencies() const noexcept { return frequencies_; } ///< in hertz

    static float score(const Point& a, const Point& b) noexcept {
        constexpr float tolerance = 0.02F; // what reverberation 14 dB down makes a vote miss by
        const float cosine =
            a.leaning * b.leaning + a.in_phase * b.in_phase + a.in_quadrature * b.in_quadrature;
        return tolerance / (tolerance + (1 - cosine) / 2);
    }

    /// `source` gives a point for each vote's index.
    template <class Source>
    Scores scores(const Source& source) const {
        Scores result(points_.size());
        for (std::size_t v = 0; v < result.size(); ++v)
            result[v] = score(points_[v], source(v));
        return result;
    }

    /// Of the sources accepted so far.
    std::span<const float> explained() const noexcept { return explained_; }

    /// The index of the candidate that would add most to those.
    std::size_t best_of(std::span<const Scores> candidates) const;

    /// Returns how much it adds to the mean score, which runs from 0 to 1.
    double accept(const Scores& source);

private:
    std::vector<Point> points_;
    std::vector<float> frequencies_;
    Scores explained_;
};

} // namespace acousma
