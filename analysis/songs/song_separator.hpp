#pragma once

#include "analysis/separation/separator.hpp"
#include "analysis/songs/song_model.hpp"
#include "spatial/geometry/stereo.hpp"

namespace acousma {

/// Splits a recording into lead, bass, percussion and rest, in the order of `Part`.
class SongSeparator : public Separator {
public:
    /// `axis` is the pan position of the middle of the sound: 0 for a whole record. `cues` are removed before
    /// the network runs, and restored in the stems.
    SongSeparator(SongModel model, int rate, Degrees axis = {}, ChannelCues cues = {})
        : model_(std::move(model)), rate_(rate), axis_(axis), cues_(cues) {}

    std::size_t entities() const override { return part_count; }
    Blocking blocking(Frames recording_length) const override;
    Stems split(const Excerpt& excerpt, const Progress& progress) const override;

private:
    SongModel model_;
    int rate_;
    Degrees axis_;
    ChannelCues cues_;
};

} // namespace acousma
