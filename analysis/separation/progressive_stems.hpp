#pragma once

#include "analysis/separation/block_store.hpp"

#include <map>

namespace acousma {

/// Stems that can be played while they are being made, without waiting for a separator.
///
/// They come in up to three levels, each of which adds up to the recording. At first the last stem is the
/// whole recording. A quick separator may then stand in, until the final one has got there.
/// Copies share the work, and any thread may call anything.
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

    /// Says where the listener is.
    void work_from(Seconds playhead) const noexcept;

    /// Separates all that is left, from the playhead on. It reports, and so can be cancelled, many times a
    /// second.
    void finish(const Progress& progress = {}) const;

    /// Whether the next few seconds from the playhead are not separated at all.
    bool lags() const noexcept;

    /// Separates just those, in the quickest way.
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
    /// A clip that never waits, in the place of one of `ProgressiveStems::clips`. Any other is left as it is.
    SharedClip instead_of(const SharedClip& clip);

    /// Whether some of what was read last could now be read from a better level.
    bool outdated() const;

    class Choices;

private:
    std::map<const ProgressiveStems::Levels*, std::shared_ptr<Choices>> choices_;
};

} // namespace acousma
