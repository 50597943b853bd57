#include "analysis/sinusoids/trackers/follower.hpp"

namespace acousma {
namespace {

/// McAulay and Quatieri (1986): a partial is expected where it last was.
class MqFollower : public Follower {
public:
    MqFollower(PartialParameters birth, const TrackingOptions& options) : last_(birth), options_(options) {}

    /// The loudest choose first: their mistakes would be heard most.
    double priority(std::span<const Peak> /*peaks*/) override { return last_.amplitude; }

    std::optional<std::size_t> choose(FramesAhead frames) override {
        return nearest_peak(frames[0], last_.hz, options_.reach_hz);
    }

    PartialParameters expected() override { return last_; }
    void take(PartialParameters peak) override { last_ = peak; }
    void coast() override {}
    std::size_t patience() const override { return options_.longest_gap; }

private:
    PartialParameters last_;
    TrackingOptions options_;
};

} // namespace

std::unique_ptr<Follower> mq_follower(PartialParameters birth, const TrackingOptions& options,
                                      Seconds /*hop*/) {
    return std::make_unique<MqFollower>(birth, options);
}

} // namespace acousma
