#pragma once

#include "spatial/render/smoothing.hpp"
#include "spatial/render/speaker_feeds.hpp"
#include "spatial/render/voice.hpp"

namespace acousma {

/// A bed: a source whose channels were made for the loudspeakers of a layout.
///
/// Each channel stands where its loudspeaker did, and all turn with the source. While the source is ahead at
/// 1 m, a channel whose loudspeaker the rig has goes to that one alone, whatever the panner. A subwoofer's
/// channel goes to the rig's subwoofers; with none it is dropped, as in ITU-R BS.775.
/// Build on any thread; `play` is safe in the device callback.
class BedVoice {
public:
    /// `delays` is as in `VoiceSetup`.
    BedVoice(const Rig& rig, const Layout& made_for, bool delays);

    /// As `Voice::play`. The channels of `input` are the layout's.
    void play(const Buffer& input, const VoiceControl& control, float fade, Bus& bus, RoomSend& room,
              SpeakerFeeds& feeds) noexcept;

    float level() const noexcept { return level_; }

private:
    struct Channel {
        std::size_t index;
        Direction direction;
        std::vector<std::size_t> speakers; // of the rig, which can play it as it is
        std::optional<Voice> panned;       // not for a subwoofer's
        RoomFeed room_feed;
    };

    const Rig* rig_;
    std::vector<Channel> channels_;
    Buffer mono_;
    SmoothedGain gain_;
    SmoothedGain in_place_;
    float level_ = 0;
};

} // namespace acousma
