#include "analysis/separation/separator.hpp"

#include "audio/core/denormals.hpp"
#include "audio/core/parallel.hpp"
#include "audio/core/samples.hpp"
#include "audio/files/spool.hpp"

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

/// The stems of one block with its fades applied: `length + fade` frames from the block's start.
Stems separate_block(const Clip& recording, const Separator& separator, std::size_t index,
                     const Progress& progress) {
    const FlushDenormals flush;
    const Separator::Blocking blocking = separator.blocking(recording.frames());
    const std::size_t start = index * blocking.length;
    const std::size_t remaining = recording.frames() - start;
    const std::size_t before = std::min(blocking.before, start);
    const std::size_t kept = std::min(blocking.length + blocking.fade, remaining);
    const auto first = static_cast<Frames>(start - before);
    const Excerpt excerpt{recording.read(first, before + std::min(kept + blocking.after, remaining)), first,
                          before, kept};

    Stems stems = whole_stems(separator, excerpt, progress);
    for (Buffer& stem : stems) {
        Buffer block(2, blocking.length + blocking.fade);
        copy_frames(stem, before, block, 0, kept);
        for (std::size_t c = 0; c < 2; ++c) {
            apply_ramp(index > 0 ? 0 : 1, 1, block[c].first(blocking.fade));
            apply_ramp(1, 0, block[c].last(blocking.fade));
        }
        stem = std::move(block);
    }
    return stems;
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
        auto stems = std::make_shared<const Stems>(separate_block(*recording_, *separator_, index, {}));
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

class OnDemandStem : public Clip {
public:
    OnDemandStem(const Clip& recording, std::shared_ptr<BlockCache> cache, Separator::Blocking blocking,
                 std::size_t entity)
        : Clip(recording.rate(), 2, recording.frames()), cache_(std::move(cache)), blocking_(blocking),
          entity_(entity) {}

private:
    void fetch(Frames start, std::size_t count, Buffer& out, std::size_t offset) const override {
        const auto first = static_cast<std::size_t>(start);
        for (std::size_t c = 0; c < 2; ++c)
            std::ranges::fill(out[c].subspan(offset, count), 0.0F);
        const std::size_t first_block = (first - std::min(first, blocking_.fade)) / blocking_.length;
        for (std::size_t index = first_block; index * blocking_.length < first + count; ++index) {
            const auto stems = cache_->block(index);
            const Buffer& block = (*stems)[entity_];
            const std::size_t block_start = index * blocking_.length;
            const std::size_t from = std::max(first, block_start);
            const std::size_t to = std::min(first + count, block_start + block.frames());
            for (std::size_t c = 0; c < 2; ++c)
                add_scaled(block[c].subspan(from - block_start, to - from), 1,
                           out[c].subspan(offset + from - first));
        }
    }

    std::shared_ptr<BlockCache> cache_;
    Separator::Blocking blocking_;
    std::size_t entity_;
};

} // namespace

Stems silent_stems(std::size_t count, std::size_t frames) {
    Stems stems;
    while (stems.size() < count)
        stems.emplace_back(2, frames);
    return stems;
}

Stems whole_stems(const Separator& separator, const Excerpt& excerpt, const Progress& progress) {
    Stems stems = separator.entities() == 1 ? Stems{excerpt.sound} : separator.split(excerpt, progress);
    share_remainder(excerpt.sound, stems);
    return stems;
}

void separate(const Clip& recording, const Separator& separator, const StemSink& sink,
              const Progress& progress) {
    constexpr std::size_t most_at_once = 8; // bounds memory on a machine of many cores
    const Separator::Blocking blocking = separator.blocking(recording.frames());
    const auto length = static_cast<std::size_t>(recording.frames());
    const std::size_t blocks = (length + blocking.length - 1) / blocking.length;
    const std::size_t batch = blocking.parallel_inside ? 1 : std::min(most_at_once, thread_count());
    const auto fraction = [&](std::size_t block) {
        return static_cast<double>(block) / static_cast<double>(blocks);
    };

    Stems tails = silent_stems(separator.entities(), blocking.fade);
    for (std::size_t first = 0; first < blocks; first += batch) {
        std::vector<Stems> done(std::min(batch, blocks - first));
        const Progress step = progress.part(fraction(first), fraction(first + done.size()));
        parallel_for(done.size(),
                     [&](std::size_t i) { done[i] = separate_block(recording, separator, first + i, step); });
        for (std::size_t i = 0; i < done.size(); ++i) {
            for (std::size_t k = 0; k < tails.size(); ++k) {
                for (std::size_t c = 0; c < 2; ++c)
                    add_scaled(tails[k][c], 1, done[i][k][c]);
                copy_frames(done[i][k], blocking.length, tails[k], 0, blocking.fade);
            }
            sink(done[i], std::min(blocking.length, length - (first + i) * blocking.length));
        }
        step.report(1);
    }
}

std::vector<SharedClip> separate_to_spools(const Clip& recording, const Separator& separator,
                                           const Progress& progress) {
    std::vector<Spool> spools;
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
    std::vector<SharedClip> clips;
    for (std::size_t k = 0; k < separator->entities(); ++k)
        clips.push_back(
            std::make_shared<OnDemandStem>(*recording, cache, separator->blocking(recording->frames()), k));
    return clips;
}

} // namespace acousma
