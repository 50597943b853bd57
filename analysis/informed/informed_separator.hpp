#pragma once

#include "analysis/informed/carrier.hpp"
#include "analysis/informed/packet.hpp"
#include "analysis/separation/live_separator.hpp"

namespace acousma {

/// Gives the packets that lie in an excerpt, which begins at frame `start` of the recording.
using PacketSource = std::function<std::vector<EmbeddedPacket>(Frames start, const Buffer& excerpt)>;

/// Separates an informed mix into its stems. A stretch without a packet is separated blind, by the stems'
/// directions alone.
class InformedSeparator : public Separator {
public:
    /// `gain` is the recording's level relative to the mix that the packets describe.
    InformedSeparator(PacketHeader piece, PacketSource packets, float gain = 1);

    const std::vector<StemLabel>& stems() const noexcept { return piece_.stems; }

    std::size_t entities() const override { return piece_.stems.size(); }
    Blocking blocking(Frames recording_length) const override;
    Stems split(const Excerpt& excerpt, const Progress& progress) const override;

private:
    PacketHeader piece_;
    PacketSource packets_;
    float gain_;
    LiveSeparator blind_;
};

struct Watermark {
    std::shared_ptr<const InformedSeparator> separator; ///< null if there is no mark that can be read
    unsigned newer_version = 0;                         ///< the watermark's version, if it is too new to read
    Seconds damaged;                                    ///< how much of the sound has lost its watermark
};

/// Looks for a watermark in a stereo clip. It tests only a few places before giving up, so an unmarked clip
/// is quick.
Watermark read_watermark(const Clip& recording, const Progress& progress = {});

} // namespace acousma

// Deprecated names, for programs that still use them.
#include "analysis/old_names/informed_separator.hpp"
