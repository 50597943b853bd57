#include "analysis/sinusoids/trackers/lagrange.hpp"

namespace acousma {
namespace {

/// The paper's LP method (section VII): of the peaks near the predicted frequency, the one nearest to the
/// predicted amplitude.
class BurgFollower : public LagrangeFollower {
public:
    using LagrangeFollower::LagrangeFollower;

private:
    std::optional<std::size_t> choose_when_mature(FramesAhead frames) override {
        const PartialParameters point = expected();
        return cheapest_peak(frames[0], point.hz, reach_hz(),
                             [&](const Peak& peak) { return std::abs(peak.amplitude - point.amplitude); });
    }
};

} // namespace

std::unique_ptr<Follower> burg_follower(PartialParameters birth, const TrackingOptions& options,
                                        Seconds hop) {
    return std::make_unique<BurgFollower>(birth, options, hop);
}

} // namespace acousma
