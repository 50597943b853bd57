#include "audio/core/computed_clip.hpp"

#include "audio/core/samples.hpp"

#include <algorithm>
#include <list>
#include <mutex>

namespace acousma {
namespace {

class ComputedClip : public Clip {
public:
    ComputedClip(int rate, std::size_t channels, Frames frames, ComputeBlock compute)
        : Clip(rate, channels, frames), compute_(std::move(compute)) {}

private:
    static constexpr Frames block_length = 1 << 13;
    static constexpr std::size_t blocks_kept = 8; // for a few readers, each at its own place

    struct Block {
        Frames start = 0;
        Buffer samples;
    };

    const Buffer& block_from(Frames start) const {
        if (const auto kept = std::ranges::find(recent_, start, &Block::start); kept != recent_.end())
            recent_.splice(recent_.begin(), recent_, kept);
        else
            recent_.push_front({start, compute_(start, block_length)});
        recent_.resize(std::min(recent_.size(), blocks_kept));
        return recent_.front().samples;
    }

    void fetch(Frames start, std::size_t count, Buffer& out, std::size_t offset) const override {
        const std::scoped_lock lock(mutex_);
        for (std::size_t done = 0; done < count;) {
            const Frames at = start + static_cast<Frames>(done);
            const Frames within = at % block_length;
            const std::size_t length = std::min<std::size_t>(count - done, block_length - within);
            copy_frames(block_from(at - within), within, out, offset + done, length);
            done += length;
        }
    }

    ComputeBlock compute_;
    mutable std::mutex mutex_;
    mutable std::list<Block> recent_; // the latest first
};

} // namespace

SharedClip computed_clip(int rate, std::size_t channels, Frames frames, ComputeBlock compute) {
    return std::make_shared<ComputedClip>(rate, channels, frames, std::move(compute));
}

SharedClip with_gain(const SharedClip& clip, float gain) {
    const auto read = [clip, gain](Frames start, std::size_t count) {
        Buffer block = clip->read(start, count);
        apply_ramp(gain, gain, block.samples());
        return block;
    };
    return gain == 1 ? clip : computed_clip(clip->rate(), clip->channels(), clip->frames(), read);
}

} // namespace acousma
