#include "spatial/panning/panners.hpp"

#include "spatial/head/measured_head.hpp"
#include "spatial/head/parametric_head.hpp"
#include "spatial/panning/vbap.hpp"

namespace acousma {
namespace {

class HeadphonePanner : public Panner {
public:
    HeadphonePanner(const Hrtf* hrtf, int rate)
        : Panner(2, 2, short_filters(rate, block_frames(rate) / 8)), head_(make_head(hrtf, shape().grid)) {}

    void route(const Aim& aim, Routing& routing) const noexcept override {
        routing.filter_count = 2;
        routing.filters[1].output = 1;
        head_->respond(aim, Head::Timing::nearer_ear,
                       {routing.filters[0].response, routing.filters[1].response});
    }

private:
    std::unique_ptr<Head> head_;
};

class VbapPanner : public Panner {
public:
    VbapPanner(std::span<const Speaker> speakers, int rate)
        : Panner(speakers.size(), 0, short_filters(rate, 0)), vbap_(speakers) {}

    void route(const Aim& aim, Routing& routing) const noexcept override { vbap_.gains(aim, routing.gains); }

private:
    Vbap vbap_;
};

} // namespace

std::unique_ptr<Panner> make_headphone_panner(const Hrtf* hrtf, int rate) {
    return std::make_unique<HeadphonePanner>(hrtf, rate);
}

std::unique_ptr<Panner> make_vbap_panner(std::span<const Speaker> speakers, int rate) {
    return std::make_unique<VbapPanner>(speakers, rate);
}

std::unique_ptr<Head> make_head(const Hrtf* hrtf, const FrequencyGrid& grid) {
    if (hrtf == nullptr)
        return std::make_unique<ParametricHead>(grid);
    return std::make_unique<MeasuredHead>(*hrtf, grid);
}

} // namespace acousma
