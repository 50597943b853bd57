#include "spatial/render/speaker_feeds.hpp"

namespace acousma {

SpeakerFeeds::SpeakerFeeds(const Rig& rig, bool wanted) : lead_(rig.panner->shape().lead) {
    if (!wanted || !rig.playback.layout)
        return;
    feeds_ = Buffer(rig.playback.layout->speakers.size(), rig.block);
    pasts_.assign(lead_ > 0 ? feeds_.channels() : 0, History(rig.block + lead_));
    joined_ = Buffer(rig.panner->outputs() + feeds_.channels(), rig.block);
}

const Buffer& SpeakerFeeds::after(const Buffer& panned) noexcept {
    if (feeds_.channels() == 0)
        return panned;
    for (std::size_t s = 0; s < pasts_.size(); ++s) {
        pasts_[s].push(feeds_[s]);
        std::ranges::copy(pasts_[s].delayed(lead_, feeds_.frames()), feeds_[s].begin());
    }
    std::ranges::copy(feeds_.samples(), std::ranges::copy(panned.samples(), joined_.samples().begin()).out);
    feeds_.silence();
    return joined_;
}

} // namespace acousma
