#include "audio/transform/level_of_sum.hpp"

#include "audio/core/samples.hpp"

#include <memory>
#include <utility>

namespace acousma {
namespace {

constexpr double most_make_up = 1.5;

/// The power of the sum of stereo pairs, relative to the sum of their powers, over the recent past.
class SumMeter {
public:
    explicit SumMeter(double memory) : memory_(memory) {}

    void take(const Buffer& pairs) {
        Buffer sum(2, pairs.frames());
        for (std::size_t c = 0; c < pairs.channels(); ++c)
            add_scaled(pairs[c], 1, sum[c % 2]);
        const double kept = std::exp(-static_cast<double>(pairs.frames()) / memory_);
        together_ = kept * together_ + energy(sum.samples());
        apart_ = kept * apart_ + energy(pairs.samples());
    }

    double ratio() const { return (together_ + 1e-20) / (apart_ + 1e-20); }

private:
    double memory_; // in frames
    double together_ = 0;
    double apart_ = 0;
};

} // namespace

Flow keeping_level_of_sum(Flow input, FlowFormat format, double stretch,
                          const std::function<Flow(Flow)>& stage) {
    constexpr double memory_seconds = 1; // long beside the stage's delay, so that both meters hear the same
    const auto before = std::make_shared<SumMeter>(memory_seconds * format.rate);
    Flow staged = stage([before, input = std::move(input)](Buffer& out) {
        input(out);
        before->take(out);
    });
    return [before, staged = std::move(staged), after = SumMeter(memory_seconds * stretch * format.rate),
            gain = 1.0F](Buffer& out) mutable {
        staged(out);
        after.take(out);
        const auto next =
            static_cast<float>(std::clamp(std::sqrt(before->ratio() / after.ratio()), 1.0, most_make_up));
        for (std::size_t c = 0; c < out.channels(); ++c)
            apply_ramp(gain, next, out[c]);
        gain = next;
    };
}

} // namespace acousma
