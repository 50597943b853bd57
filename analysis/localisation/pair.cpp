#include "analysis/localisation/pair.hpp"

#include "analysis/localisation/grids.hpp"
#include "spatial/head/head_model.hpp"

namespace acousma {
namespace {

const double outermost_sine = std::sin(radians(Degrees{60}));

/// How far to one side the cues would place a sound between two loudspeakers. 1 ms or 15 dB gives 1.
double lateral_of(const ChannelCues& cues) {
    return cues.delay / Seconds{0.001} + cues.level / Decibels{15};
}

/// A vote's cross term, with a source's phase taken out.
std::complex<double> relative_cross(const DirectionScorer& scorer, std::size_t v, const ChannelCues& cues) {
    const DirectionScorer::Point& point = scorer.points()[v];
    return std::complex<double>(point.in_phase, point.in_quadrature) *
           std::polar(1.0, -cues.phase(scorer.frequencies()[v]));
}

/// Refines a point of the grid by reweighted least squares, on the votes that it explains better than the
/// sources that the scorer has accepted.
ChannelCues refined(const DirectionScorer& scorer, ChannelCues cues) {
    for (int round = 0; round < 8; ++round) {
        const DirectionScorer::Scores scores = scores_of(scorer, cues);
        double slope = 0;
        double curvature = 1e-9;
        double pan = 0;
        double in_phase = 0;
        for (std::size_t v = 0; v < scores.size(); ++v) {
            if (scores[v] <= scorer.explained()[v])
                continue;
            const double weight = square(scores[v]);
            const double speed = 2 * pi * scorer.frequencies()[v];
            const std::complex<double> cross = relative_cross(scorer, v, cues);
            slope += weight * speed * cross.imag();
            curvature += weight * square(speed) * std::abs(cross);
            pan += weight * scorer.points()[v].leaning;
            in_phase += weight * cross.real();
        }
        cues.delay =
            std::clamp(cues.delay + Seconds{slope / curvature}, -widest_pair_delay, widest_pair_delay);
        cues.level = {
            std::clamp(20 / std::numbers::ln10 * std::asinh(pan / std::max(in_phase, 1e-3)), -40.0, 40.0)};
    }
    return cues;
}

} // namespace

DirectionScorer::Scores scores_of(const DirectionScorer& scorer, const ChannelCues& cues) {
    const DirectionScorer::Point level = DirectionScorer::Point::of(cues.level, 0);
    return scorer.scores([&](std::size_t v) {
        const auto cross =
            std::polar(level.in_phase, static_cast<float>(cues.phase(scorer.frequencies()[v])));
        return DirectionScorer::Point{level.leaning, cross.real(), cross.imag()};
    });
}

PairSources::PairSources(DirectionScorer scorer, std::span<const ChannelCues> candidates,
                         std::size_t likely_count)
    : scorer_(std::move(scorer)), likely_count_(likely_count) {
    const DirectionScorer blank = scorer_;
    for (const ChannelCues& start : candidates) {
        DirectionScorer others = blank;
        for (const ChannelCues& other : candidates.first(likely_count))
            if (&other != &start)
                others.accept(scores_of(blank, other));
        const ChannelCues exact = refined(others, start);
        const bool stays_apart = std::ranges::none_of(candidates, [&](const ChannelCues& other) {
            return PairGrid::distance_of(other, exact) < PairGrid::distance_of(start, exact);
        });
        const ChannelCues cues = stays_apart ? exact : start;
        found_.push_back({cues, scorer_.accept(scores_of(scorer_, cues))});
    }
    lateral_at_side_ = 0.5; // low, so that the small cues of a phone's microphones still spread
    for (const Found& source : std::span(found_).first(likely_count_))
        lateral_at_side_ = std::max(lateral_at_side_, std::abs(lateral_of(source.cues)) / outermost_sine);
}

double PairSources::fit(std::size_t count) const {
    double sum = 0;
    for (const Found& source : std::span(found_).first(count))
        sum += source.gain;
    return sum;
}

Degrees PairSources::azimuth_of(const ChannelCues& cues) const {
    // Beyond the outermost source the scale is compressed, not clipped, so that azimuths stay distinct.
    const double sine = lateral_of(cues) / lateral_at_side_;
    const double beyond = std::max(std::abs(sine) - outermost_sine, 0.0);
    const double room = 1 - outermost_sine;
    return degrees(std::asin(sine - std::copysign(beyond - room * beyond / (beyond + room), sine)));
}

Directions PairSources::best(std::optional<std::size_t> count) const {
    std::vector<Found> chosen(found_.begin(),
                              found_.begin() + static_cast<std::ptrdiff_t>(count.value_or(likely_count_)));
    std::ranges::sort(chosen, std::greater(), [](const Found& source) { return lateral_of(source.cues); });
    Directions directions = at({});
    for (const Found& source : chosen) {
        directions.azimuths.push_back(azimuth_of(source.cues));
        directions.pair_cues.push_back(source.cues);
    }
    return directions;
}

Directions PairSources::at(const std::vector<Degrees>& azimuths) const {
    const ChannelCues outermost =
        std::ranges::max(std::span(found_).first(likely_count_), {}, [](const Found& source) {
            return std::abs(lateral_of(source.cues));
        }).cues;
    Directions directions{Recording::spaced, azimuths};
    directions.spacing = {abs(outermost.delay).value * speed_of_sound / outermost_sine};
    for (const Degrees azimuth : azimuths) {
        const auto known = std::ranges::find_if(
            found_, [&](const Found& source) { return abs(azimuth_of(source.cues) - azimuth) < Degrees{3}; });
        const double lateral = lateral_at_side_ * std::sin(radians(azimuth));
        const double times = std::abs(lateral_of(outermost)) > 0.05 ? lateral / lateral_of(outermost) : 0;
        const ChannelCues likely = times != 0 ? ChannelCues{outermost.delay * times, outermost.level * times}
                                              : ChannelCues{Seconds{0.001} * lateral};
        directions.pair_cues.push_back(known != found_.end() ? known->cues : likely);
    }
    return directions;
}

Histogram PairSources::histogram(const Directions& directions) const {
    std::vector<DirectionScorer::Scores> scores;
    scores.reserve(directions.pair_cues.size());
    for (const ChannelCues& cues : directions.pair_cues)
        scores.push_back(scores_of(scorer_, cues));
    Histogram histogram{widest_azimuth(Recording::spaced)};
    const std::size_t votes = scorer_.points().size();
    for (std::size_t v = 0; v < votes; ++v) {
        const auto nearest =
            std::ranges::max_element(scores, {}, [&](const DirectionScorer::Scores& of) { return of[v]; });
        ChannelCues own = directions.pair_cues[nearest - scores.begin()];
        own.delay = own.delay +
                    Seconds{std::arg(relative_cross(scorer_, v, own)) / (2 * pi * scorer_.frequencies()[v])};
        own.level = {20 / std::numbers::ln10 * std::atanh(0.999 * scorer_.points()[v].leaning)};
        histogram.weights[histogram.cell(azimuth_of(own))] += 1 / static_cast<double>(votes);
    }
    return histogram;
}

} // namespace acousma
