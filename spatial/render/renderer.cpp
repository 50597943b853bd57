#include "spatial/render/renderer.hpp"

#include "audio/core/samples.hpp"

namespace acousma {

VoiceGroup::VoiceGroup(const Rig& rig, std::span<const VoiceSetup> voices)
    : room_(rig), bus_(*rig.panner), panned_(rig.panner->outputs(), rig.block) {
    voices_.reserve(voices.size());
    for (const VoiceSetup& setup : voices)
        voices_.emplace_back(rig, setup);
}

const Buffer& VoiceGroup::finish() noexcept {
    room_.play(bus_);
    bus_.finish(panned_);
    return panned_;
}

OutputChain::OutputChain(const Rig& rig)
    : limiter_(rig.playback.channels(), rig.block, rig.rate),
      latency_(rig.panner->shape().lead + limiter_.latency()), levels_(2) {
    if (const auto& layout = rig.playback.layout) {
        latency_ += stage_.emplace(rig, *layout).latency();
        levels_.resize(layout->speakers.size());
    }
}

void OutputChain::process(const Buffer& panned, Buffer& out, std::optional<std::size_t> identified) noexcept {
    if (stage_)
        stage_->process(panned, identified, out);
    else
        copy_frames(panned, 0, out, 0, out.frames());
    for (std::size_t i = 0; i < levels_.size(); ++i)
        levels_[i] = stage_ ? stage_->level(i) : peak(out[i]);
    limiter_.process(out);
}

} // namespace acousma
