#pragma once

#include "analysis/localisation/bin_azimuth.hpp"
#include "analysis/localisation/locate.hpp"
#include "analysis/separation/frame_filter.hpp"

namespace acousma {

/// The `histogram` method (Marchand 2008, section 7.5): each bin is shared among the sources by the
/// posterior probability of its azimuth under the Gaussian mixture (7.33 to 7.35).
/// The paper's threshold on the masks is left out, because the stems must add up to the mix.
class MaskSeparator : public Separator {
public:
    MaskSeparator(const Localisation& found, int rate);

    std::size_t entities() const override { return masks_.rows(); }
    Blocking blocking(Frames recording_length) const override;
    Stems split(const Excerpt& excerpt, const Progress& progress) const override;

private:
    class Filter;

    Recording recording_;
    float polarity_;
    std::size_t window_;
    std::vector<BinHead> heads_; // one for each bin
    std::vector<int> offsets_;   // for each bin, where its octave starts in a row of `masks_`
    Table<float> masks_;         // [source][octave, then step of the lateral coordinate]
};

} // namespace acousma
