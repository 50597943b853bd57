#pragma once

#include "analysis/separation/separator.hpp"
#include "audio/files/spool.hpp"

#include <atomic>
#include <mutex>
#include <optional>

namespace acousma {

/// A recording's blocks as one separator splits them. Each is separated once, in any order, and kept on the
/// disk. Any thread may call anything.
class BlockStore : public std::enable_shared_from_this<BlockStore> {
public:
    BlockStore(SharedClip recording, std::shared_ptr<const Separator> separator);

    const SharedClip& recording() const noexcept { return recording_; }
    const Separator::Blocking& blocking() const noexcept { return blocking_; }

    /// A clip for each entity. Reading one separates any block that is missing, and waits for it.
    std::vector<SharedClip> clips();

    /// Whether frames `first` to `end` can be read without waiting.
    bool covers(Frames first, Frames end) const noexcept;

    /// Separates the first block in that range that is missing, if there is one.
    void extend(Frames first, Frames end, const Progress& progress);

    /// Separates all the remaining blocks, on `workers` threads. Each thread takes the next missing block
    /// from the frame that `playhead` gives at that moment. Blocks before the playhead come last.
    void finish(const std::function<Frames()>& playhead, std::size_t workers, const Progress& progress);

private:
    struct Block {
        std::mutex making;
        std::atomic<bool> ready = false; // once true, the next two never change
        SharedClip spooled;              // has its stems one after another
        Frames start = 0;
    };

    std::optional<std::size_t> first_missing(Frames first, Frames end) const noexcept;
    const Block& made(std::size_t index, const Progress& progress);

    SharedClip recording_;
    std::shared_ptr<const Separator> separator_;
    Separator::Blocking blocking_;
    std::vector<Block> blocks_;
    std::mutex appending_;
    Spool spool_;
};

} // namespace acousma
