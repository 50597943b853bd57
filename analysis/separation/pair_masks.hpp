#pragma once

#include "analysis/separation/separator.hpp"
#include "analysis/separation/spatial_model.hpp"

namespace acousma {

/// The `histogram` method for a spaced pair, where a bin's phase has wrapped too often to give it an azimuth
/// of its own. Each bin is shared among the sources by how nearly it has their levels and phases.
class PairMasks : public Separator {
public:
    PairMasks(const Directions& directions, int rate);

    std::size_t entities() const override { return spatial_.columns(); }
    Blocking blocking(Frames recording_length) const override;
    Stems split(const Excerpt& excerpt, const Progress& progress) const override;

private:
    std::size_t window_;
    SpatialTable spatial_;
};

} // namespace acousma
