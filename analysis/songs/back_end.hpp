#pragma once

#include "analysis/separation/separator.hpp"
#include "analysis/songs/song_model.hpp"
#include "analysis/songs/song_part.hpp"
#include "spatial/geometry/stereo.hpp"

#include <string>

namespace acousma {

/// How much of a song's energy a part has.
struct PartLevel {
    double share = 0;   ///< of the whole song
    double highest = 0; ///< of the three seconds in which that is greatest
};

/// A way to split songs into parts. It never changes, so it is shared freely.
class SongBackEnd {
public:
    explicit SongBackEnd(std::string fingerprint) : fingerprint_(std::move(fingerprint)) {}
    SongBackEnd(const SongBackEnd&) = delete;
    SongBackEnd& operator=(const SongBackEnd&) = delete;
    virtual ~SongBackEnd() = default;

    /// Two back ends with the same fingerprint give the same stems.
    const std::string& fingerprint() const noexcept { return fingerprint_; }

    /// In the order of its stems. The last is the rest.
    virtual std::vector<SongPart> parts() const = 0;

    /// It takes and gives sound at the recording's rate, whatever its own is, and cuts that into segments of
    /// its own length. `axis` and `cues` are as `SongSeparator` takes them; a back end may do without.
    virtual std::shared_ptr<const Separator> separator(const SharedClip& recording, Degrees axis,
                                                       const ChannelCues& cues) const = 0;

    /// Whether a stem of this level is more than its errors would leave there.
    virtual bool is_present(SongPart part, PartLevel level) const = 0;

private:
    std::string fingerprint_;
};

using SharedBackEnd = std::shared_ptr<const SongBackEnd>;

/// `SongNetwork`, which works at any rate on blocks of five seconds.
SharedBackEnd built_in_back_end(SongModel model, std::string fingerprint);

/// The back ends in use.
struct SongBackEnds {
    SongBackEnds() : SongBackEnds(shipped_song_model(), "shipped") {}
    SongBackEnds(SongModel model, std::string fingerprint)
        : network(std::move(model)), quick(built_in_back_end(network, std::move(fingerprint))), best(quick) {}

    SongModel network;   ///< tells songs from other recordings
    SharedBackEnd quick; ///< is played until the next is ready, if they differ
    SharedBackEnd best;
    bool all_are_songs = false; ///< `network` is not asked
};

} // namespace acousma
