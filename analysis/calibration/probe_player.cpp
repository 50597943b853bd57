#include "analysis/calibration/probe_player.hpp"

#include "analysis/calibration/diagnosis.hpp"

namespace acousma {
namespace {

Decibels boost_in(const Layout& layout) {
    Decibels boost;
    for (const Speaker& speaker : layout.as_played())
        boost = std::max(boost, peak_gain_of(speaker));
    return boost;
}

} // namespace

ProbePlayer::ProbePlayer(const ProbeSchedule& schedule, std::vector<std::size_t> outputs, Decibels peak)
    : schedule_(schedule), outputs_(std::move(outputs)), sounding_(outputs_), feeds_(schedule, peak),
      frames_(frames_in(schedule.length(), schedule.probe.rate)), block_(std::ranges::max(outputs_), 256) {}

ProbePlayer::ProbePlayer(const ProbeSchedule& schedule, Layout through, Decibels peak)
    : ProbePlayer(schedule, outputs_of_mains(through), peak - boost_in(through)) {
    Seconds longest;
    for (Speaker& speaker : through.speakers) {
        speaker.mute = speaker.solo = false;
        longest = std::max(longest, speaker.delay);
        if (speaker.subwoofer && through.crossover_hz > 0)
            sounding_.push_back(speaker.channel);
    }
    const Rig rig({through}, schedule.probe.rate);
    stage_.emplace(rig, through);
    frames_ += frames_in(longest, rig.rate);
    uncorrected_ = Buffer(outputs_.size(), rig.block);
    block_ = Buffer(through.channels(), rig.block);
}

const Buffer& ProbePlayer::next() noexcept {
    Buffer& fed = stage_ ? uncorrected_ : block_;
    fed.silence();
    for (std::size_t speaker = 0; speaker < outputs_.size(); ++speaker)
        feeds_.add(speaker, position_, fed[stage_ ? speaker : outputs_[speaker] - 1]);
    if (stage_)
        stage_->process(uncorrected_, std::nullopt, block_);
    position_ += static_cast<Frames>(block_.frames());
    return block_;
}

Buffer ProbePlayer::whole() {
    Buffer all(block_.channels(), frames_);
    for (std::size_t first = 0; first < all.frames(); first += block_.frames())
        copy_frames(next(), 0, all, first, std::min(block_.frames(), all.frames() - first));
    return all;
}

std::vector<std::size_t> outputs_of_mains(const Layout& layout) {
    const std::vector<Speaker> mains = layout.mains();
    std::vector<std::size_t> outputs(mains.size());
    std::ranges::transform(mains, outputs.begin(), &Speaker::channel);
    return outputs;
}

} // namespace acousma
