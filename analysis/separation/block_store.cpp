#include "analysis/separation/block_store.hpp"

#include "analysis/separation/blocks.hpp"
#include "audio/core/parallel.hpp"

namespace acousma {

BlockStore::BlockStore(SharedClip recording, std::shared_ptr<const Separator> separator)
    : recording_(std::move(recording)), separator_(std::move(separator)),
      blocking_(separator_->blocking(recording_->frames())), blocks_(block_count(*recording_, *separator_)),
      spool_(recording_->rate(), 2) {}

std::vector<SharedClip> BlockStore::clips() {
    const auto read = [store = shared_from_this(), frames = blocking_.length + blocking_.fade](
                          std::size_t index, std::size_t entity, std::size_t first, Buffer& out) {
        const Block& block = store->made(index, {});
        block.spooled->read(block.start + static_cast<Frames>(entity * frames + first), out);
    };
    return joined_blocks(*recording_, *separator_, read);
}

bool BlockStore::covers(Frames first, Frames end) const noexcept {
    return !first_missing(first, end);
}

void BlockStore::extend(Frames first, Frames end, const Progress& progress) {
    if (const auto index = first_missing(first, end))
        made(*index, progress);
}

void BlockStore::finish(const std::function<Frames()>& playhead, std::size_t workers,
                        const Progress& progress) {
    std::mutex choosing;
    std::vector<bool> taken(blocks_.size());
    const auto take = [&] {
        const std::scoped_lock lock(choosing);
        std::size_t index = std::max<Frames>(playhead(), 0) / blocking_.length % taken.size();
        while (taken[index])
            index = (index + 1) % taken.size();
        taken[index] = true;
        return index;
    };
    std::atomic<std::size_t> begun = 0;
    std::atomic<std::size_t> done = 0;
    const Progress meanwhile([&](double) {
        progress.report(static_cast<double>(done) / static_cast<double>(blocks_.size()));
        return true;
    });
    parallel_for(workers, [&](std::size_t) {
        try {
            for (; begun++ < blocks_.size(); ++done) {
                meanwhile.report(0);
                made(take(), meanwhile);
            }
        } catch (...) {
            begun = blocks_.size(); // so that the other workers stop too
            throw;
        }
    });
}

std::optional<std::size_t> BlockStore::first_missing(Frames first, Frames end) const noexcept {
    const auto length = static_cast<Frames>(blocking_.length);
    for (Frames index = std::max<Frames>(first - static_cast<Frames>(blocking_.fade), 0) / length;
         index * length < std::min(end, recording_->frames()); ++index)
        if (!blocks_[index].ready)
            return index;
    return std::nullopt;
}

const BlockStore::Block& BlockStore::made(std::size_t index, const Progress& progress) {
    Block& block = blocks_[index];
    const std::scoped_lock making(block.making);
    if (block.ready)
        return block;
    const Stems stems = separate_block(*recording_, *separator_, index, progress);
    const std::scoped_lock appending(appending_);
    block.start = spool_.frames();
    for (const Buffer& stem : stems)
        spool_.append(stem, stem.frames());
    block.spooled = spool_.clip();
    block.ready = true;
    return block;
}

} // namespace acousma
