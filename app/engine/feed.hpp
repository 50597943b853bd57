#pragma once

#include "app/scene/scene.hpp"
#include "app/scene/view_state.hpp"
#include "audio/transform/retimed.hpp"

namespace acousma {

/// Where a feed is.
struct FeedPlace {
    Frames position = 0;   ///< in heard time, at the scene's own stretch
    Frames wait = 0;       ///< still to pass before the scene goes on from there: a count-in, or a loop's gap
    std::size_t round = 0; ///< how often the loop has repeated

    friend bool operator==(const FeedPlace&, const FeedPlace&) = default;
};

/// One block of every source of a scene, ready for the renderer.
struct SourceBlock {
    FeedPlace place{};          ///< of its first frame
    std::uint64_t serial = 0;   ///< counts the blocks since the last seek
    std::vector<Buffer> inputs; ///< one for each source
};

SourceBlock blank_block(const Scene& scene, std::size_t frames);

/// Where the sources' samples come from. It runs ahead of the playhead, never in the device callback.
class Feed {
public:
    Feed() = default;
    Feed(const Feed&) = delete;
    Feed& operator=(const Feed&) = delete;
    virtual ~Feed() = default;

    /// Of the block that `read` gives next.
    virtual Frames position() const = 0;
    virtual FeedPlace place() const { return {position()}; }

    /// False if the block has not happened yet.
    virtual bool read(std::vector<Buffer>& inputs) = 0;

    /// How much more than usual to have in hand before playing, for a feed that comes unevenly.
    virtual Seconds margin() const { return {}; }

    /// Whether a new feed would give better stems than this has lately given.
    virtual bool outdated() const { return false; }
};

/// The sources' indices, in the groups that are transformed as one: a recording's entities that are stretched
/// and transposed alike. Taken one by one, what they share would stop adding in phase. An input of
/// which nothing was recorded is in none.
std::vector<std::vector<std::size_t>> source_groups(const Scene& scene);

/// Where a song ends and the next begins. If songs are resampled, that lies between two frames of the output.
/// The next is then resampled on the same grid, and from a little before its start, so that the two add up to
/// what one long file would give.
struct Join {
    Frames frame; ///< of the song that ends; it is frame 0 of the next
    double phase; ///< how long after that frame the next song begins, in frames from -0.5 to 0.5
};

/// `phase` is that with which `scene` itself began.
Join join_after(const Scene& scene, int rate, double phase);

/// A song that follows another is read from at least this many blocks before the join.
inline constexpr Frames blocks_before_join = 2;

/// What to do where a source is still being separated.
enum class Unfinished { wait, play_what_is_ready };

/// Reads a scene's clips from frame `start` of heard time on, at `rate`. Past their ends is silence.
/// `phase` is for a song that follows another: see `Join`.
std::unique_ptr<Feed> feed_from_clips(const Scene& scene, int rate, Frames start,
                                      std::optional<TimeRange> loop = {},
                                      Unfinished unfinished = Unfinished::wait,
                                      std::optional<double> phase = {});

/// The same for a player, which plays what is ready, and may count in or drill a loop.
std::unique_ptr<Feed> feed_to_play(const Scene& scene, int rate, const FeedPlace& start,
                                   std::optional<TimeRange> loop, const LoopDrill& drill,
                                   std::optional<double> phase);

/// From scene time to heard time.
Retiming retiming_of(const TimeMap& times);

/// How long the scene's count-in is heard for; 0 if it has none.
Frames count_in_frames(const Scene& scene, int rate);

} // namespace acousma
