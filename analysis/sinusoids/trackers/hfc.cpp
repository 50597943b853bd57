#include "analysis/sinusoids/peak_tracker.hpp"
#include "analysis/sinusoids/smoothness.hpp"
#include "analysis/sinusoids/trackers/lagrange.hpp"

namespace acousma {
namespace {

/// The method of Lagrange, Marchand and Rault (2007), section VI: the first peak of the smoothest trajectory
/// through the next frames.
class HfcFollower : public LagrangeFollower {
public:
    HfcFollower(PartialParameters birth, const TrackingOptions& options, Seconds hop)
        : LagrangeFollower(birth, options, hop), hfc_({birth.hz, birth.amplitude}) {}

private:
    static_assert(look_ahead <= PeakTracker::frames_seen);

    std::optional<std::size_t> choose_when_mature(FramesAhead frames) override {
        if (const auto plain = plain_choice(frames[0]))
            return plain;
        const Forecast& ahead = forecast();
        if (!nearest_peak(frames[0], ahead.hz[0], reach_hz()))
            return {};
        return hfc_.smoothest(frames.first(std::min(look_ahead, frames.size())), ahead.hz, ahead.amplitude,
                              reach_hz(), gap());
    }

    /// Most peaks stand alone and lie straight ahead, and then no search is needed.
    std::optional<std::size_t> plain_choice(std::span<const Peak> peaks) const {
        const PartialParameters ahead = straight_on();
        const auto found = nearest_peak(peaks, ahead.hz, reach_hz() / 10);
        if (!found || std::abs(peaks[*found].amplitude - ahead.amplitude) > 0.2 * ahead.amplitude)
            return {};
        const bool crowded = (*found > 0 && peaks[*found - 1].hz > ahead.hz - reach_hz()) ||
                             (*found + 1 < peaks.size() && peaks[*found + 1].hz < ahead.hz + reach_hz());
        return crowded ? std::nullopt : found;
    }

    void pass(PartialParameters point) override { hfc_.take(point.hz, point.amplitude); }

    HighFrequencyContent hfc_;
};

} // namespace

std::unique_ptr<Follower> hfc_follower(PartialParameters birth, const TrackingOptions& options, Seconds hop) {
    return std::make_unique<HfcFollower>(birth, options, hop);
}

} // namespace acousma
