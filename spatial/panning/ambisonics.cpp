#include "spatial/geometry/harmonics.hpp"
#include "spatial/panning/panners.hpp"

#include <algorithm>

namespace acousma {
namespace {

class AmbisonicEncoder : public Panner {
public:
    AmbisonicEncoder(std::size_t order, int rate)
        : Panner(ambisonic_channels(order), 0, short_filters(rate, 0)), order_(order) {}

    void route(const Aim& aim, Routing& routing) const noexcept override {
        std::copy_n(harmonics_of(aim, order_).begin(), outputs(), routing.gains.begin());
    }

private:
    std::size_t order_;
};

} // namespace

std::unique_ptr<Panner> make_ambisonic_panner(std::size_t order, int rate) {
    return std::make_unique<AmbisonicEncoder>(order, rate);
}

} // namespace acousma
