#include "analysis/sinusoids/smoothness.hpp"

#include <algorithm>
#include <utility>

namespace acousma {
namespace {

/// A choice of a peak, or of the prediction, in each frame so far.
struct Way {
    Roughness roughness{{}};
    std::optional<std::size_t> first;
    double price = 1;
    double cost = 0;
    double hz_offset = 0; // of its last peak from the forecast, which from there on runs beside it
};

/// The few cheapest ways, in order.
class Beam {
public:
    void offer(const Way& way) {
        if (count_ == ways_.size() && way.cost >= ways_.back().cost)
            return;
        std::size_t place = count_ < ways_.size() ? count_++ : count_ - 1;
        for (; place > 0 && ways_[place - 1].cost > way.cost; --place)
            ways_[place] = ways_[place - 1];
        ways_[place] = way;
    }

    std::span<const Way> ways() const { return std::span(ways_).first(count_); }

    bool agrees() const {
        return std::ranges::all_of(ways(), [&](const Way& way) { return way.first == ways_[0].first; });
    }

private:
    std::array<Way, 4> ways_;
    std::size_t count_ = 0;
};

} // namespace

/// The paper's elliptic filter, equation 14.
void Roughness::HighPass::take(double value) {
    const double in = value - origin;
    const double out = 0.06 * in + state[0];
    state = {-0.2274 * in - 0.7358 * out + state[1], 0.335 * in - 1.0762 * out + state[2],
             -0.2274 * in - 0.554 * out + state[3], 0.06 * in - 0.2346 * out};
    energy += out * out;
    usual += (out * out - usual) / 16;
}

std::optional<std::size_t> Roughness::smoothest(std::span<const std::vector<Peak>> frames,
                                                std::span<const double> hz, std::span<const double> amplitude,
                                                double reach_hz, std::size_t gap) const {
    constexpr double price_of_prediction = 1 / 0.9; // 1 / Gamma
    // Each sum has a floor, or a way of constant amplitude would cost nothing whatever its frequency did.
    // The floors rise with the partial's own roughness, and in a gap. They were set on the paper's
    // experiments.
    const double doubt = square(1 + 3 * static_cast<double>(gap));
    const double hz_floor = doubt * (square(0.3 * reach_hz) + 300 * hz_.usual);
    const double amplitude_floor = doubt * (square(0.3 * amplitude[0]) + 300 * amplitude_.usual) + 1e-20;
    Way start{*this, {}};
    start.roughness.hz_.energy = start.roughness.amplitude_.energy = 0;
    Beam beam;
    beam.offer(start);
    for (std::size_t f = 0; f < frames.size() && (f == 0 || !beam.agrees()); ++f) {
        const Beam shorter = std::exchange(beam, {});
        const auto offer = [&](Way way, double next_hz, double next_amplitude) {
            way.roughness.take(next_hz, next_amplitude);
            way.cost = way.price * (way.roughness.hz_.energy + hz_floor) *
                       (way.roughness.amplitude_.energy + amplitude_floor);
            beam.offer(way);
        };
        for (const Way& way : shorter.ways()) {
            const double expected = hz[f] + way.hz_offset;
            for (auto peak = std::ranges::lower_bound(frames[f], expected - reach_hz, {}, &Peak::hz);
                 peak != frames[f].end() && peak->hz <= expected + reach_hz; ++peak)
                if (peak->amplitude > 0)
                    offer({way.roughness,
                           f == 0 ? std::optional<std::size_t>(peak - frames[f].begin()) : way.first,
                           way.price, 0, peak->hz - hz[f]},
                          peak->hz, peak->amplitude);
            offer({way.roughness, way.first, way.price * price_of_prediction, 0, way.hz_offset}, expected,
                  amplitude[f]);
        }
    }
    return beam.ways().front().first;
}

} // namespace acousma
