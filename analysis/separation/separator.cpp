#include "analysis/separation/separator.hpp"

#include "analysis/separation/blocks.hpp"
#include "analysis/separation/overlap.hpp"
#include "audio/core/cancellable_reads.hpp"
#include "audio/core/parallel.hpp"
#include "audio/core/samples.hpp"
#include "audio/files/spool.hpp"

#include <atomic>
#include <list>
#include <mutex>

namespace acousma {
namespace {

/// Shares out what the stems lack of `mix`, which makes them add up whatever the method did.
void share_remainder(Buffer mix, Stems& stems) {
    for (const Buffer& stem : stems)
        add_scaled(stem.samples(), -1, mix.samples());
    for (Buffer& stem : stems)
        add_scaled(mix.samples(), 1.0F / static_cast<float>(stems.size()), stem.samples());
}

/// How many blocks to separate side by side. That keeps the cores busier than sharing out each block does.
std::size_t blocks_at_once(const Clip& recording, const Separator& separator) {
    // Both bound memory.
    constexpr std::size_t most_at_once = 8;
    constexpr std::size_t most_frames = 3 << 20; // of all the stems of all those blocks
    const std::size_t workers = std::min(most_at_once, thread_count());
    const Separator::Blocking blocking = separator.blocking(recording.frames());
    const bool many_small = workers * blocking.length * separator.entities() <= most_frames &&
                            block_count(recording, separator) >= 4 * workers;
    return !blocking.parallel_inside || many_small ? workers : 1;
}

/// Separates blocks when they are asked for, and keeps the last few.
class BlockCache {
public:
    BlockCache(SharedClip recording, std::shared_ptr<const Separator> separator)
        : recording_(std::move(recording)), separator_(std::move(separator)) {}

    std::shared_ptr<const Stems> block(std::size_t index) {
        constexpr std::size_t capacity = 5; // a loop's two ends, and someone else reading elsewhere
        std::unique_lock lock(mutex_);
        if (const auto found = std::ranges::find(recent_, index, &Entry::index); found != recent_.end()) {
            recent_.splice(recent_.begin(), recent_, found);
            return found->stems;
        }
        lock.unlock(); // playback must not wait for a block that someone else wants
        auto stems = std::make_shared<const Stems>(
            separate_block(*recording_, *separator_, index, CancellableReads::progress()));
        lock.lock();
        recent_.push_front({index, stems});
        recent_.resize(std::min(recent_.size(), capacity));
        return stems;
    }

private:
    struct Entry {
        std::size_t index = 0;
        std::shared_ptr<const Stems> stems;
    };

    SharedClip recording_;
    std::shared_ptr<const Separator> separator_;
    std::list<Entry> recent_;
    std::mutex mutex_;
};

} // namespace

Stems silent_stems(std::size_t count, std::size_t frames) {
    Stems stems;
    while (stems.size() < count)
        stems.emplace_back(2, frames);
    return stems;
}

std::size_t even_block_length(Frames recording_length, std::size_t longest, std::size_t shortest) {
    const auto total = static_cast<std::size_t>(recording_length);
    const std::size_t blocks = std::max<std::size_t>(1, (total + longest - 1) / longest);
    return std::max((total + blocks - 1) / blocks, shortest);
}

Stems whole_stems(const Separator& separator, const Excerpt& excerpt, const Progress& progress) {
    Stems stems = separator.entities() == 1 ? Stems{excerpt.sound} : separator.split(excerpt, progress);
    share_remainder(excerpt.sound, stems);
    return stems;
}

void separate(const Clip& recording, const Separator& separator, const StemSink& sink,
              const Progress& progress) {
    const Separator::Blocking blocking = separator.blocking(recording.frames());
    const auto length = static_cast<std::size_t>(recording.frames());
    const std::size_t blocks = block_count(recording, separator);
    const std::size_t workers = blocks_at_once(recording, separator);
    const double share = 1 / static_cast<double>(std::max<std::size_t>(blocks, 1));
    std::atomic<double> fraction = 0;
    const Progress meanwhile([&](double of_block) {
        progress.report(fraction + (workers == 1 ? of_block * share : 0));
        return true;
    });

    std::vector<Stems> waiting(workers + 1);
    Stems tails = silent_stems(separator.entities(), blocking.fade);
    const auto make = [&](std::size_t block) {
        waiting[block % waiting.size()] = separate_block(recording, separator, block, meanwhile);
    };
    parallel_in_order(blocks, workers, waiting.size(), make, [&](std::size_t block) {
        Stems stems = std::move(waiting[block % waiting.size()]);
        overlap_blocks(tails, stems);
        sink(stems, std::min(blocking.length, length - block * blocking.length));
        fraction = static_cast<double>(block + 1) / static_cast<double>(blocks);
        meanwhile.report(0);
    });
}

std::vector<SharedClip> separate_to_spools(const Clip& recording, const Separator& separator,
                                           const Progress& progress) {
    std::vector<Spool> spools;
    spools.reserve(separator.entities());
    for (std::size_t k = 0; k < separator.entities(); ++k)
        spools.emplace_back(recording.rate(), 2);
    const auto append = [&](const Stems& stems, std::size_t count) {
        for (std::size_t k = 0; k < stems.size(); ++k)
            spools[k].append(stems[k], count);
    };
    separate(recording, separator, append, progress);
    std::vector<SharedClip> clips;
    clips.reserve(spools.size());
    for (const Spool& spool : spools)
        clips.push_back(spool.clip());
    return clips;
}

std::vector<SharedClip> separate_on_demand(const SharedClip& recording,
                                           const std::shared_ptr<const Separator>& separator) {
    const auto cache = std::make_shared<BlockCache>(recording, separator);
    return joined_blocks(*recording, *separator,
                         [cache](std::size_t block, std::size_t entity, std::size_t first, Buffer& out) {
                             copy_frames((*cache->block(block))[entity], first, out, 0, out.frames());
                         });
}

} // namespace acousma
