#pragma once

#include "analysis/localisation/directions.hpp"
#include "analysis/separation/separator.hpp"

namespace acousma {

/// Separates an excerpt again by a mixture of complex angular Gaussians in each bin (Ito, Araki and Nakatani,
/// 2016), starting from the stems of an `estimate`.
///
/// It gives each bin to one source, and ignores how loud the bin is. So its covariances move much further
/// from the directions than those of a `ModelFit` can, to where a room or an unknown head has put them.
/// Neighbouring bins share their mixture weights, which keeps a source the same from bin to bin. Its stems
/// are rough, but a good start.
Stems stems_by_angular_mixture(const Buffer& excerpt, int rate, const Directions& directions,
                               std::size_t window, const Stems& estimate);

} // namespace acousma
