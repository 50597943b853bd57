#include "analysis/localisation/pair.hpp"

#include "analysis/localisation/support.hpp"
#include "spatial/head/head_model.hpp"

namespace acousma {
namespace {

const double outermost_sine = std::sin(radians(Degrees{60}));

/// How far to one side the cues would place a sound between two loudspeakers. 1 ms or 15 dB gives 1.
double lateral_of(const ChannelCues& cues) {
    return cues.delay / Seconds{0.001} + cues.level / Decibels{15};
}

/// Reverberation scatters a source's votes, which would otherwise support a second one just beside it.
bool too_close(const ChannelCues& a, const ChannelCues& b) {
    return abs(a.delay - b.delay) < Seconds{50e-6} + abs(a.delay) * 0.05 &&
           abs(a.level - b.level) < Decibels{5.5};
}

DirectionScorer::Scores scores_of(const DirectionScorer& scorer, const ChannelCues& cues) {
    const DirectionScorer::Point level = DirectionScorer::Point::of(cues.level, 0);
    return scorer.scores([&](std::size_t v) {
        const auto cross =
            std::polar(level.in_phase, static_cast<float>(cues.phase(scorer.frequencies()[v])));
        return DirectionScorer::Point{level.leaning, cross.real(), cross.imag()};
    });
}

/// A vote's cross term, with a source's phase taken out.
std::complex<double> relative_cross(const DirectionScorer& scorer, std::size_t v, const ChannelCues& cues) {
    const DirectionScorer::Point& point = scorer.points()[v];
    return std::complex<double>(point.in_phase, point.in_quadrature) *
           std::polar(1.0, -cues.phase(scorer.frequencies()[v]));
}

/// Refines a point of the grid by reweighted least squares, on the votes that it explains better than the
/// sources found so far.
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
            std::clamp(cues.delay + Seconds{slope / curvature}, -longest_pair_delay, longest_pair_delay);
        cues.level = {
            std::clamp(20 / std::numbers::ln10 * std::asinh(pan / std::max(in_phase, 1e-3)), -40.0, 40.0)};
    }
    return cues;
}

} // namespace

PairSources::PairSources(DirectionScorer scorer, std::size_t most) : scorer_(std::move(scorer)) {
    constexpr int steps = 100; // of 30 microseconds: a tenth of a turn at 3 kHz
    std::vector<ChannelCues> grid;
    std::vector<DirectionScorer::Scores> scores;
    std::vector<std::complex<float>> phasors(scorer_.points().size());
    for (int step = -steps; step <= steps; ++step) {
        const ChannelCues delayed{longest_pair_delay * (static_cast<double>(step) / steps)};
        std::ranges::transform(scorer_.frequencies(), phasors.begin(), [&](float hz) {
            return std::polar(1.0F, static_cast<float>(delayed.phase(hz)));
        });
        for (const double level : {-12, -5, 0, 5, 12}) {
            const DirectionScorer::Point point = DirectionScorer::Point::of({level}, 0);
            grid.push_back({delayed.delay, {level}});
            scores.push_back(scorer_.scores([&](std::size_t v) {
                return DirectionScorer::Point{point.leaning, point.in_phase * phasors[v].real(),
                                              point.in_phase * phasors[v].imag()};
            }));
        }
    }

    while (found_.size() < most + 2) {
        const std::size_t start = scorer_.best_of(scores);
        ChannelCues cues = refined(scorer_, grid[start]);
        if (std::ranges::any_of(found_, [&](const Found& other) { return too_close(other.cues, cues); }))
            cues = grid[start];
        found_.push_back({cues, scorer_.accept(scores_of(scorer_, cues))});
        for (std::size_t g = 0; g < grid.size(); ++g)
            if (g == start || too_close(cues, grid[g]))
                std::ranges::fill(scores[g], -1.0F);
    }
    std::ranges::stable_sort(found_, std::greater(), &Found::gain);
    std::vector<double> gains(found_.size());
    std::ranges::transform(found_, gains.begin(), &Found::gain);
    likely_count_ = supported_count(gains);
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
