#pragma once

// The old path and the old names of a released header.

#include "analysis/informed/embedding_parameters.hpp"

namespace acousma {

using HidingPlace = EmbeddingParameters;

inline std::vector<EmbeddingParameters> hiding_places(const Buffer& mix, std::size_t margin,
                                                      std::size_t frame, int rate, int deepest) {
    return embedding_parameters(mix, margin, frame, rate, deepest);
}

} // namespace acousma
