#include "analysis/separation/growing_stems.hpp"

#include "analysis/separation/blocks.hpp"
#include "audio/files/spool.hpp"

#include <atomic>
#include <mutex>

namespace acousma {

class GrowingStems::Store {
public:
    Store(SharedClip recording, std::shared_ptr<const Separator> separator)
        : recording_(std::move(recording)), separator_(std::move(separator)),
          blocking_(separator_->blocking(recording_->frames())),
          blocks_(block_count(*recording_, *separator_)), spool_(recording_->rate(), 2) {}

    void read(std::size_t index, std::size_t entity, std::size_t first, Buffer& out) {
        const Block& block = made(index);
        block.spooled->read(
            block.start + static_cast<Frames>(entity * (blocking_.length + blocking_.fade) + first), out);
    }

    void work_from(Seconds playhead) noexcept {
        const Frames frame = std::max<Frames>(0, frames_in(playhead, recording_->rate()));
        playhead_block_ = frame / blocking_.length;
    }

    void finish(const Progress& progress) {
        std::vector<bool> seen(blocks_.size());
        for (std::size_t done = 0; done < seen.size(); ++done) {
            progress.report(static_cast<double>(done) / static_cast<double>(seen.size()));
            std::size_t index = playhead_block_ % seen.size();
            while (seen[index])
                index = (index + 1) % seen.size();
            made(index);
            seen[index] = true;
        }
    }

private:
    struct Block {
        std::mutex making;
        SharedClip spooled; // has its stems one after another; null until they are made
        Frames start = 0;
    };

    const Block& made(std::size_t index) {
        Block& block = blocks_[index];
        const std::scoped_lock making(block.making);
        if (block.spooled)
            return block;
        const Stems stems = separate_block(*recording_, *separator_, index, {});
        const std::scoped_lock appending(appending_);
        block.start = spool_.frames();
        for (const Buffer& stem : stems)
            spool_.append(stem, stem.frames());
        block.spooled = spool_.clip();
        return block;
    }

    SharedClip recording_;
    std::shared_ptr<const Separator> separator_;
    Separator::Blocking blocking_;
    std::vector<Block> blocks_;
    std::atomic<std::size_t> playhead_block_ = 0;
    std::mutex appending_;
    Spool spool_;
};

GrowingStems::GrowingStems(const SharedClip& recording, const std::shared_ptr<const Separator>& separator)
    : store_(std::make_shared<Store>(recording, separator)),
      clips_(joined_blocks(*recording, *separator, std::bind_front(&Store::read, store_))) {}

void GrowingStems::work_from(Seconds playhead) const noexcept {
    store_->work_from(playhead);
}

void GrowingStems::finish(const Progress& progress) const {
    store_->finish(progress);
}

} // namespace acousma
