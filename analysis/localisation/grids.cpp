#include "analysis/localisation/grids.hpp"

#include "audio/core/vectorised.hpp"
#include "spatial/head/head_model.hpp"

namespace acousma {
namespace {

// The tolerances in this file were tuned on 400 mixes of tests/bench/hard_mixes.py.

constexpr int head_steps = 60;  // to either side
constexpr int pair_steps = 300; // of 30 microseconds: a tenth of a turn at 3 kHz
constexpr std::array pair_levels{-13.0, -8.0, -3.5, 0.0, 3.5, 8.0, 13.0};

/// The measured heads give no data below 300 Hz. Heads differ less as the wavelength grows, so the spreads
/// are narrowed there. Otherwise a bass could not be told from its neighbours.
HeadCues narrowed_head_cues(double hz) {
    HeadCues head = head_cues(hz);
    const double lowness = std::min(hz / 300, 1.0);
    head.phase_spread *= square(lowness);
    head.level_spread_db *= lowness;
    return head;
}

/// Level and phase are Gaussian round the mean head's, more loosely towards the sides. The score is the log
/// of the likelihood ratio, capped so that a second source gains little by fitting the votes of a strong one
/// better.
float head_score(double level_db, double phase, const HeadCues& head, double sine) {
    constexpr double anywhere = 66; // the inverse density of a vote from no source in particular
    constexpr double cap = 3;
    const double looseness = 1 + 0.5 * (std::abs(sine) - 0.5);
    const double phase_spread = 0.6 * looseness * std::sqrt(head.phase_spread);
    const double level_spread = 1.2 * looseness * head.level_spread_db;
    const double turns = (phase - head.phase(sine)) / (2 * pi);
    const double distance = square((turns - std::round(turns)) * 2 * pi / phase_spread) +
                            square((level_db - head.level_db(sine)) / level_spread);
    if (distance > 40)
        return 0;
    return static_cast<float>(
        std::min(std::log1p(anywhere * std::exp(-distance / 2) / (phase_spread * level_spread)), cap) / cap);
}

/// `along` is each vote's cross term in the phase of the delay. A clean vote lies within the tight tolerance,
/// which tells sources apart in the bass, and one in a room within the loose one.
ACOUSMA_VECTORISED void pair_scores(std::span<const float> pans, std::span<const float> along,
                                    DirectionScorer::Point level, std::span<std::uint8_t> scores) noexcept {
    constexpr float tight = 0.003F;
    constexpr float loose = 0.05F;
    constexpr float tight_share = 0.2F;
    for (std::size_t v = 0; v < scores.size(); ++v) {
        const float miss = std::abs(1 - pans[v] * level.leaning - along[v] * level.in_phase) / 2;
        scores[v] = static_cast<std::uint8_t>(
            CandidateGrid::full_score *
            (tight_share * tight / (tight + miss) + (1 - tight_share) * loose / (loose + miss)));
    }
}

} // namespace

HeadGrid::HeadGrid(const Survey& survey, std::span<const Observation> votes) {
    std::vector<double> sines(2 * head_steps + 1);
    for (std::size_t place = 0; place < sines.size(); ++place)
        sines[place] = std::sin(radians(azimuth(place)));
    scores.assign(sines.size(), Scores(votes.size()));
    for (std::size_t v = 0; v < votes.size(); ++v) {
        const HeadCues head = narrowed_head_cues(survey.hz(votes[v].bin));
        const double level_db = votes[v].level_db();
        const double phase = votes[v].phase();
        for (std::size_t place = 0; place < sines.size(); ++place)
            scores[place][v] =
                static_cast<std::uint8_t>(full_score * head_score(level_db, phase, head, sines[place]));
    }
    distance = [](std::size_t a, std::size_t b) { return abs(azimuth(a) - azimuth(b)) / Degrees{10}; };
}

Degrees HeadGrid::azimuth(std::size_t place) {
    return widest_azimuth(Recording::binaural) * (static_cast<double>(place) / head_steps - 1);
}

PairGrid::PairGrid(const DirectionScorer& scorer) {
    const std::size_t count = scorer.points().size();
    std::vector<float> pans(count);
    std::vector<std::complex<float>> crosses(count); // each turns by its step from one delay to the next
    std::vector<std::complex<float>> steps(count);
    for (std::size_t v = 0; v < count; ++v) {
        const DirectionScorer::Point& point = scorer.points()[v];
        const double phase = ChannelCues{widest_pair_delay}.phase(scorer.frequencies()[v]);
        pans[v] = point.leaning;
        crosses[v] = std::complex<double>(point.in_phase, point.in_quadrature) * std::polar(1.0, phase);
        steps[v] = std::polar(1.0, -phase / pair_steps);
    }
    std::vector<float> along(count);
    for (int step = -pair_steps; step <= pair_steps; ++step) {
        for (std::size_t v = 0; v < count; ++v)
            along[v] = std::exchange(crosses[v], crosses[v] * steps[v]).real();
        for (const double level : pair_levels)
            pair_scores(pans, along, DirectionScorer::Point::of({level}, 0), scores.emplace_back(count));
    }
    distance = [](std::size_t a, std::size_t b) { return distance_of(cues(a), cues(b)); };
}

ChannelCues PairGrid::cues(std::size_t place) {
    const std::size_t step = place / pair_levels.size();
    return {widest_pair_delay * (static_cast<double>(step) / pair_steps - 1),
            {pair_levels[place % pair_levels.size()]}};
}

double PairGrid::distance_of(const ChannelCues& a, const ChannelCues& b) {
    const Seconds least_gap = Seconds{50e-6} + abs(a.delay + b.delay) * 0.015;
    const bool coincident =
        abs(a.delay) + abs(b.delay) < least_gap * 2; // then only the level tells them apart
    return std::max(abs(a.delay - b.delay) / least_gap,
                    abs(a.level - b.level) / Decibels{coincident ? 4.0 : 9.0});
}

} // namespace acousma
