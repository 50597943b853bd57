#pragma once

#include "analysis/separation/separator.hpp"
#include "spatial/geometry/stereo.hpp"

namespace acousma {

/// Parts the stem of one source into its direct sound and its reverberation, in that order.
///
/// At each frequency the direct sound lies along one axis of the two channels. What lies across that is
/// reverberation, as far as `Tails` explain it better than the source's own width does. That also says how
/// much reverberation lies along the axis, where it is predicted from earlier frames (weighted prediction
/// error: Nakatani and others, 2010). So a stem whose channels are alike is found to have none.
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
