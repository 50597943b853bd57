#include "spatial/render/rig.hpp"

#include "audio/core/error.hpp"

namespace acousma {

Rig::Rig(Playback wanted, int sample_rate)
    : playback(std::move(wanted)), rate(sample_rate), block(block_frames(rate)), air(rate, block / 8) {
    const Hrtf* hrtf = playback.hrtf.get();
    if (const std::size_t order = playback.ambisonic_order; order > 0) {
        if (order > highest_ambisonic_order || playback.layout)
            throw Error("Ambisonics has an order from 1 to 7, and no layout of loudspeakers");
        panner = make_ambisonic_panner(order, rate);
        for (std::size_t c = 0; c < panner->outputs(); ++c)
            diffuse_gains.push_back(1 / std::sqrt(static_cast<float>(2 * order_of_channel(c) + 1)));
        return;
    }
    if (!playback.layout) {
        panner = make_headphone_panner(hrtf, rate);
        stereo_pair = {0, 1};
        return;
    }
    if (const auto fault = playback.layout->fault())
        throw Error("the layout cannot be played: " + *fault);
    const std::vector<Speaker> mains = playback.layout->mains();
    panner = kind_of(playback.law).make(mains, hrtf, rate);
    diffuse_gains.assign(mains.size(), 1 / std::sqrt(static_cast<float>(mains.size())));
    if (playback.preview)
        preview = make_headphone_panner(hrtf, rate);
    if (mains.size() == 2) {
        const bool left_first =
            mains[0].position.direction().unit().y >= mains[1].position.direction().unit().y;
        stereo_pair = {left_first ? 0U : 1U, left_first ? 1U : 0U};
    }
}

} // namespace acousma
