#pragma once

#include "analysis/separation/separator.hpp"
#include "spatial/geometry/stereo.hpp"

namespace acousma {

/// Splits the stem of one source into its direct sound and its reverberation, in that order.
///
/// At each frequency, the direct sound lies along one axis in the plane of the two channels. Sound across
/// that axis counts as reverberation where a decaying tail (`Tails`) explains it better than the source's
/// width does. Reverberation along the axis is predicted from earlier frames (weighted prediction error:
/// Nakatani and others, 2010), and limited by the level measured across it. So a stem with identical channels
/// is found to have none.
class AmbienceSeparator : public Separator {
public:
    /// `cues` are the source's.
    AmbienceSeparator(int rate, const ChannelCues& cues) : rate_(rate), cues_(cues) {}

    std::size_t entities() const override { return 2; }
    Blocking blocking(Frames recording_length) const override;
    Stems split(const Excerpt& excerpt, const Progress& progress) const override;

private:
    int rate_;
    ChannelCues cues_;
};

} // namespace acousma
