#include "analysis/separation/growing_stems.hpp"

#include "analysis/separation/block_store.hpp"

namespace acousma {

class GrowingStems::Store : public BlockStore {
public:
    using BlockStore::BlockStore;

    std::atomic<Frames> playhead = 0;
};

GrowingStems::GrowingStems(const SharedClip& recording, const std::shared_ptr<const Separator>& separator)
    : store_(std::make_shared<Store>(recording, separator)), clips_(store_->clips()) {}

void GrowingStems::work_from(Seconds playhead) const noexcept {
    store_->playhead = frames_in(playhead, store_->recording()->rate());
}

void GrowingStems::finish(const Progress& progress) const {
    store_->finish([this] { return store_->playhead.load(); }, 1, progress);
}

} // namespace acousma
