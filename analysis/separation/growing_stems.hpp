#pragma once

#include "analysis/separation/separator.hpp"

namespace acousma {

/// Stems that can be played while they are being made. Each block is separated once, by `finish` or by the
/// first reader to want it, and kept on the disk. They are the same in whatever order that happens.
/// Copies share the work, and any thread may call anything.
class GrowingStems {
public:
    GrowingStems(const SharedClip& recording, const std::shared_ptr<const Separator>& separator);

    const std::vector<SharedClip>& clips() const noexcept { return clips_; }

    /// Sets the position that `finish` works from. It does not block.
    void work_from(Seconds playhead) const noexcept;

    /// Separates all the remaining blocks, from the playhead on. Blocks before the playhead come last.
    void finish(const Progress& progress = {}) const;

private:
    class Store;

    std::shared_ptr<Store> store_;
    std::vector<SharedClip> clips_;
};

} // namespace acousma
