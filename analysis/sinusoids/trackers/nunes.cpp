#include "analysis/sinusoids/trackers/follower.hpp"

namespace acousma {
namespace {

/// The decision rule of Nunes and others (sections 2.2 and 3). Their two trackers differ only in the
/// predictor.
class NunesFollower : public Follower {
public:
    NunesFollower(PartialParameters birth, const TrackingOptions& options,
                  std::unique_ptr<PartialPredictor> predictor)
        : options_(options), predictor_(std::move(predictor)), last_(birth) {
        predictor_->observe(birth);
    }

    /// Of two partials that want one peak, the nearer has it.
    double priority(std::span<const Peak> peaks) override {
        predict();
        const auto best = best_of(peaks);
        return best ? -std::abs(peaks[*best].hz - expected_.hz) : -reach_hz();
    }

    std::optional<std::size_t> choose(FramesAhead frames) override { return best_of(frames[0]); }
    PartialParameters expected() override { return expected_; }

    void take(PartialParameters peak) override {
        predictor_->observe(peak);
        last_ = peak;
    }

    /// The filter runs on without learning, so that it predicts from real peaks alone, as equation 14 does.
    void coast() override {
        predictor_->skip();
        last_ = expected_;
    }

    std::size_t patience() const override { return options_.longest_gap; }

private:
    /// The paper's quarter-tone, which for a low partial would be less than the error of its peaks.
    double reach_hz() const {
        return std::clamp(0.03 * last_.hz, options_.reach_hz / 2, options_.reach_hz * 2);
    }

    /// A filter that has not converged predicts far from the last value, and is then ignored.
    void predict() {
        const PartialParameters predicted = predictor_->next();
        const double change = predicted.amplitude / last_.amplitude;
        expected_ = {std::abs(predicted.hz - last_.hz) < reach_hz() ? predicted.hz : last_.hz,
                     change > 0.5 && change < 2 ? predicted.amplitude : last_.amplitude};
    }

    /// Equation 9, with kappa = 1.
    std::optional<std::size_t> best_of(std::span<const Peak> peaks) const {
        return cheapest_peak(peaks, expected_.hz, reach_hz(), [this](const Peak& peak) {
            return std::abs(peak.hz / expected_.hz - 1) + std::abs(peak.amplitude / expected_.amplitude - 1);
        });
    }

    TrackingOptions options_;
    std::unique_ptr<PartialPredictor> predictor_;
    PartialParameters last_;
    PartialParameters expected_;
};

} // namespace

std::unique_ptr<Follower> rls_follower(PartialParameters birth, const TrackingOptions& options,
                                       Seconds /*hop*/) {
    return std::make_unique<NunesFollower>(birth, options, joint_predictor());
}

std::unique_ptr<Follower> lattice_follower(PartialParameters birth, const TrackingOptions& options,
                                           Seconds /*hop*/) {
    return std::make_unique<NunesFollower>(birth, options, uncoupled_predictor());
}

} // namespace acousma
