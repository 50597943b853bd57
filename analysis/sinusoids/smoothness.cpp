#include "analysis/sinusoids/smoothness.hpp"

#include "analysis/sinusoids/trackers/follower.hpp"

#include <algorithm>
#include <utility>

namespace acousma {
namespace {

/// A candidate trajectory: for each frame so far, either a peak or the prediction.
struct Candidate {
    HighFrequencyContent hfc{{}};
    std::optional<std::size_t> first;
    double penalty = 1;
    double cost = 0;
    double hz_offset = 0; // of its last peak from the forecast; later predictions keep this offset
};

/// The beam of a beam search: the few cheapest candidates, in order of cost.
class Beam {
public:
    void offer(const Candidate& candidate) {
        if (count_ == candidates_.size() && candidate.cost >= candidates_.back().cost)
            return;
        std::size_t place = count_ < candidates_.size() ? count_++ : count_ - 1;
        for (; place > 0 && candidates_[place - 1].cost > candidate.cost; --place)
            candidates_[place] = candidates_[place - 1];
        candidates_[place] = candidate;
    }

    std::span<const Candidate> candidates() const { return std::span(candidates_).first(count_); }

    bool agrees() const {
        return std::ranges::all_of(candidates(), [&](const Candidate& candidate) {
            return candidate.first == candidates_[0].first;
        });
    }

private:
    std::array<Candidate, 4> candidates_;
    std::size_t count_ = 0;
};

} // namespace

/// The paper's elliptic filter, equation 14.
void HighFrequencyContent::HighPass::take(double value) {
    const double in = value - origin;
    const double out = 0.06 * in + state[0];
    state = {-0.2274 * in - 0.7358 * out + state[1], 0.335 * in - 1.0762 * out + state[2],
             -0.2274 * in - 0.554 * out + state[3], 0.06 * in - 0.2346 * out};
    energy += out * out;
    usual += (out * out - usual) / 16;
}

std::optional<std::size_t> HighFrequencyContent::smoothest(std::span<const std::vector<Peak>> frames,
                                                           std::span<const double> hz,
                                                           std::span<const double> amplitude, double reach_hz,
                                                           std::size_t gap) const {
    constexpr double prediction_penalty = 1 / 0.9; // 1 / Gamma
    // The cost is a product, so each factor has a floor. Otherwise a trajectory of constant amplitude would
    // cost nothing, whatever its frequency did. The floors rise with the partial's own high-frequency
    // content, and during a gap. They were tuned on the paper's experiments.
    const double doubt = square(1 + 3 * static_cast<double>(gap));
    const double hz_floor = doubt * (square(0.3 * reach_hz) + 300 * hz_.usual);
    const double amplitude_floor = doubt * (square(0.3 * amplitude[0]) + 300 * amplitude_.usual) + 1e-20;
    Candidate start{*this, {}};
    start.hfc.hz_.energy = start.hfc.amplitude_.energy = 0;
    Beam beam;
    beam.offer(start);
    for (std::size_t f = 0; f < frames.size() && (f == 0 || !beam.agrees()); ++f) {
        const std::span peaks(frames[f]);
        const Beam shorter = std::exchange(beam, {});
        const auto offer = [&](Candidate candidate, double next_hz, double next_amplitude) {
            candidate.hfc.take(next_hz, next_amplitude);
            candidate.cost = candidate.penalty * (candidate.hfc.hz_.energy + hz_floor) *
                             (candidate.hfc.amplitude_.energy + amplitude_floor);
            beam.offer(candidate);
        };
        for (const Candidate& candidate : shorter.candidates()) {
            const double expected = hz[f] + candidate.hz_offset;
            for (auto peak = first_peak_from(peaks, expected - reach_hz);
                 peak != peaks.end() && peak->hz <= expected + reach_hz; ++peak)
                if (peak->amplitude > 0)
                    offer({candidate.hfc,
                           f == 0 ? std::optional<std::size_t>(peak - peaks.begin()) : candidate.first,
                           candidate.penalty, 0, peak->hz - hz[f]},
                          peak->hz, peak->amplitude);
            offer({candidate.hfc, candidate.first, candidate.penalty * prediction_penalty, 0,
                   candidate.hz_offset},
                  expected, amplitude[f]);
        }
    }
    return beam.candidates().front().first;
}

} // namespace acousma
