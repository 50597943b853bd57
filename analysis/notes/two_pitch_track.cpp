// The constants here were set on the six pairs of stems of the corpus's first chorale.

#include "analysis/notes/two_pitch_track.hpp"

#include "audio/core/units.hpp"

#include <algorithm>
#include <numeric>

namespace acousma {
namespace {

constexpr int most_harmonics = 16;

/// A harmonic comb: a candidate pitch in one frame, with the peaks that it would explain.
struct Comb {
    double hz = 0;
    double side = 0;
    double salience = 0;
    std::array<int, most_harmonics> peak{};     // of each harmonic, or -1
    std::array<double, most_harmonics> claim{}; // how much of that peak's weight it explains
    std::array<double, most_harmonics> gain{};  // the weight of that harmonic in the salience
};

double semitones_of(double hz) {
    return 12 * std::log2(hz / 440);
}

/// A compressed amplitude, closer to loudness, so that weak harmonics count too.
double weight_of(const StereoPeak& peak) {
    return std::pow(peak.amplitude, 0.4);
}

Comb comb_at(double hz, std::span<const StereoPeak> peaks, std::span<const double> weights) {
    Comb comb{hz};
    std::array<double, most_harmonics + 3> found{}; // by rank
    double sum = 0;
    double sides = 0;
    double total = 1e-20;
    for (int rank = 1; rank <= most_harmonics; ++rank) {
        const double centre = rank * comb.hz;
        const double tolerance = harmonic_tolerance(centre, comb.hz);
        int& best = comb.peak[rank - 1] = -1;
        for (auto peak = std::ranges::lower_bound(peaks, centre - tolerance, {}, &StereoPeak::hz);
             peak != peaks.end() && peak->hz < centre + tolerance; ++peak)
            if (best < 0 || peak->amplitude > peaks[best].amplitude)
                best = static_cast<int>(peak - peaks.begin());
        if (best < 0)
            continue;
        found[rank] = weights[best] * (1 - square((peaks[best].hz - centre) / tolerance));
        sum += square(found[rank]) * peaks[best].hz / rank;
        sides += square(found[rank]) * peaks[best].side;
        total += square(found[rank]);
        comb.hz = total > 1e-12 ? sum / total : comb.hz;
    }
    comb.side = sides / total;
    // Spectral smoothness: a harmonic much stronger than its neighbours belongs partly to another note. Odd
    // harmonics may stand out, as a clarinet's do. If all the even ones do, the pitch is an octave too low.
    for (int rank = 1; rank <= most_harmonics; ++rank) {
        double beside = std::max(found[rank - 1], found[rank + 1]);
        if (rank % 2 == 1)
            beside = rank == 1 ? found[1] : std::max({beside, found[rank - 2], found[rank + 2]});
        comb.claim[rank - 1] = std::min(found[rank], 1.5 * beside);
        comb.gain[rank - 1] = (found[1] > 0 ? 1 : 0.6) / (1 + rank / 10.0); // the slope of 8.5
        comb.salience += comb.claim[rank - 1] * comb.gain[rank - 1];
    }
    return comb;
}

/// The most salient candidates, from the strongest peaks and their subharmonics.
std::vector<Comb> combs_in(std::span<const StereoPeak> peaks, std::span<const double> weights) {
    std::vector<std::size_t> order(peaks.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, std::greater(), [&](std::size_t i) { return weights[i]; });
    std::vector<Comb> all;
    for (const std::size_t i : std::span(order).first(std::min<std::size_t>(order.size(), 12)))
        for (int rank = 1; rank <= 4; ++rank)
            if (const double hz = peaks[i].hz / rank; hz > 38 && hz < 2200)
                all.push_back(comb_at(hz, peaks, weights));
    std::ranges::sort(all, std::greater(), &Comb::salience);
    std::vector<Comb> distinct;
    for (const Comb& comb : all)
        if (distinct.size() < 12 && std::ranges::none_of(distinct, [&](const Comb& other) {
                return std::abs(other.hz / comb.hz - 1) < 0.025;
            }))
            distinct.push_back(comb);
    return distinct;
}

/// A peak that both claim is counted once.
double joint_salience(const Comb& high, const Comb& low, std::span<const double> weights) {
    double salience = high.salience + low.salience;
    for (int h = 0, l = 0; h < most_harmonics && l < most_harmonics;) {
        if (high.peak[h] >= 0 && high.peak[h] == low.peak[l]) {
            const double twice = std::max(high.claim[h] + low.claim[l] - weights[high.peak[h]], 0.0);
            salience -= twice * high.gain[h];
        }
        ++(high.peak[h] <= low.peak[l] ? h : l);
    }
    return salience;
}

/// A candidate state of the two voices in one frame. A pitch of 0 is a rest.
struct PitchPair {
    std::array<double, 2> hz{};
    std::array<double, 2> side{};
    double salience = 0;
    std::array<double, 2> semitones{semitones_of(hz[0] + 1e-9), semitones_of(hz[1] + 1e-9)};
};

/// The candidate states of a frame, each with its higher pitch first.
std::vector<PitchPair> pitch_pairs_in(const PeakFrame& frame, double least_total) {
    constexpr double cost = 0.03; // of a voice: the share of the frame that it must explain
    std::vector<double> weights;
    weights.reserve(frame.peaks.size());
    for (const StereoPeak& peak : frame.peaks)
        weights.push_back(weight_of(peak));
    const double total = std::max(std::reduce(weights.begin(), weights.end()), least_total);
    for (double& weight : weights)
        weight /= total;
    const std::vector<Comb> combs = combs_in(frame.peaks, weights);
    std::vector<PitchPair> pairs;
    for (const Comb& high : combs) {
        pairs.push_back({{high.hz, 0}, {high.side, 0}, high.salience - cost});
        for (const Comb& low : combs)
            if (low.hz < high.hz)
                pairs.push_back({{high.hz, low.hz},
                                 {high.side, low.side},
                                 joint_salience(high, low, weights) - 2 * cost});
    }
    std::ranges::sort(pairs, std::greater(), &PitchPair::salience);
    pairs.resize(std::min<std::size_t>(pairs.size(), 24));
    pairs.emplace_back();
    return pairs;
}

double transition_cost(const PitchPair& from, const PitchPair& to, double onset) {
    constexpr double leap = 0.2;
    constexpr double rest = 0.2;
    double cost = 0;
    for (std::size_t v = 0; v < 2; ++v) {
        const double step = std::abs(to.semitones[v] - from.semitones[v]);
        if (from.hz[v] > 0 && to.hz[v] > 0)
            cost += std::min(0.1 * square(step), leap + 0.015 * step);
        else if (from.hz[v] > 0 || to.hz[v] > 0)
            cost += rest;
    }
    return cost * (1 - onset / 2);
}

/// The usual pitch and pan of one voice.
struct VoicePrior {
    double semitones = 0;
    double side = 0;
    double weight = 0; // 0 if they are unknown
};

/// The Viterbi search over all candidate states, each also with its voices exchanged.
std::vector<PitchPair> likeliest_pairs(std::span<const std::vector<PitchPair>> pairs,
                                       std::span<const PeakFrame> frames,
                                       const std::array<VoicePrior, 2>& priors) {
    const double apart = priors[0].side - priors[1].side;
    const double by_side = smooth_step(std::abs(apart) / 0.15 - 1);
    const auto salience_of = [&](const PitchPair& pair) {
        double salience = pair.salience - (pair.hz[0] > 0 && pair.hz[0] < pair.hz[1] ? 1 - by_side : 0);
        for (std::size_t v = 0; v < 2; ++v)
            if (pair.hz[v] > 0)
                salience -=
                    0.05 * priors[v].weight *
                        std::min(square((pair.semitones[v] - priors[v].semitones) / 12), 3.0) +
                    0.08 * by_side *
                        std::min(std::abs(pair.side[v] - priors[v].side) / (std::abs(apart) + 1e-9), 1.0);
        return salience;
    };
    struct State {
        PitchPair pair;
        double total;
        std::size_t before;
    };
    std::vector<std::vector<State>> lattice{{State{{}, 0, 0}}};
    for (std::size_t t = 0; t < pairs.size(); ++t) {
        std::vector<State> states;
        for (const PitchPair& one : pairs[t])
            for (const PitchPair& pair :
                 {one, PitchPair{{one.hz[1], one.hz[0]}, {one.side[1], one.side[0]}, one.salience}}) {
                State& state = states.emplace_back(State{pair, -INFINITY, 0});
                for (std::size_t s = 0; s < lattice[t].size(); ++s)
                    if (const double total =
                            lattice[t][s].total - transition_cost(lattice[t][s].pair, pair, frames[t].onset);
                        total > state.total)
                        state = {pair, total, s};
                state.total += salience_of(pair);
            }
        lattice.push_back(std::move(states));
    }
    std::vector<PitchPair> path(pairs.size());
    std::size_t s = std::ranges::max_element(lattice.back(), {}, &State::total) - lattice.back().begin();
    for (std::size_t t = path.size(); t > 0; s = lattice[t--][s].before)
        path[t - 1] = lattice[t][s].pair;
    return path;
}

/// The medians over the frames in which both sound.
std::array<VoicePrior, 2> priors_from(std::vector<PitchPair> path) {
    std::erase_if(path, [](const PitchPair& pair) { return pair.hz[0] == 0 || pair.hz[1] == 0; });
    std::array<VoicePrior, 2> priors;
    const auto median = [&](const auto& value) {
        std::ranges::nth_element(path, path.begin() + std::ssize(path) / 2, {}, value);
        return value(path[path.size() / 2]);
    };
    for (std::size_t v = 0; v < 2 && !path.empty(); ++v)
        priors[v] = {median([v](const PitchPair& pair) { return pair.semitones[v]; }),
                     median([v](const PitchPair& pair) { return pair.side[v]; }), 1};
    return priors;
}

} // namespace

double harmonic_tolerance(double hz, double pitch_hz) {
    return std::min(pitch_hz / 4, 5 + 0.015 * hz);
}

TwoPitchTrack track_two_pitches(std::span<const PeakFrame> frames) {
    double loudest = 1e-20;
    for (const PeakFrame& frame : frames)
        loudest = std::max(loudest, std::accumulate(frame.peaks.begin(), frame.peaks.end(), 0.0,
                                                    [](double sum, const StereoPeak& peak) {
                                                        return sum + weight_of(peak);
                                                    }));
    std::vector<std::vector<PitchPair>> pairs;
    for (const PeakFrame& frame : frames)
        pairs.push_back(pitch_pairs_in(frame, loudest / 5)); // so that a pause has no pitch
    const std::array<VoicePrior, 2> priors = priors_from(likeliest_pairs(pairs, frames, {}));
    TwoPitchTrack track{{}, {priors[0].side, priors[1].side}};
    for (const PitchPair& pair : likeliest_pairs(pairs, frames, priors))
        track.hz.push_back(pair.hz);
    return track;
}

} // namespace acousma
