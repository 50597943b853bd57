#pragma once

#include "analysis/separation/block_store.hpp"

#include <map>

namespace acousma {

/// Stems that can be played while they are being made, without waiting for a separator.
///
/// They have up to three levels of quality, and each adds up to the recording. At the lowest, the last stem
/// is the whole recording and the others are silent. The next is an optional quick separator, which is played
/// until the final one has reached that point. Copies share the work, and any thread may call anything.
class ProgressiveStems {
public:
    struct StandIn {
        std::shared_ptr<BlockStore> store;
        std::vector<std::size_t> entities; ///< for each of its stems, the final stem that it stands in for
    };

    explicit ProgressiveStems(const std::shared_ptr<BlockStore>& store,
                              const std::optional<StandIn>& stand_in = {});

    /// The final stems. Reading them waits for what is missing; `ReadyStems` does not.
    const std::vector<SharedClip>& clips() const noexcept { return clips_; }

    /// What they add up to.
    const SharedClip& whole() const noexcept;

    /// Sets the position that separation works from.
    void work_from(Seconds playhead) const noexcept;

    /// Separates all the remaining blocks, from the playhead on. It reports progress many times a second, and
    /// so can be cancelled quickly.
    void finish(const Progress& progress = {}) const;

    /// Whether some of the next few seconds from the playhead are not separated at any level.
    bool lags() const noexcept;

    /// Separates only those seconds, with the quickest separator.
    void catch_up(const Progress& progress) const;

    struct Span {
        Seconds start;
        Seconds end;
    };

    /// Where the final stems are ready.
    std::vector<Span> reach() const;

    struct Levels;

private:
    std::shared_ptr<Levels> levels_;
    std::vector<SharedClip> clips_;
};

/// One listener's view of progressive stems: at each moment, the best level that was ready when that moment
/// was first read. All the stems of a recording change level together, in a short cross-fade, so they always
/// add up to it. It and its clips are for one thread.
class ReadyStems {
public:
    /// Replaces one of `ProgressiveStems::clips` by a clip that never waits. Any other clip is returned as it
    /// is.
    SharedClip instead_of(const SharedClip& clip);

    /// Whether some of what was read last could now be read from a better level.
    bool outdated() const;

    class Choices;

private:
    std::map<const ProgressiveStems::Levels*, std::shared_ptr<Choices>> choices_;
};

} // namespace acousma
