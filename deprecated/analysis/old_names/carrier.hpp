#pragma once

// The old names of a released header, which includes this at its end.

#include "analysis/informed/carrier.hpp"

namespace acousma {

using Carried = EmbeddedPacket;

inline std::size_t carrier_room(std::size_t length, std::size_t frame,
                                std::span<const EmbeddingParameters> embeddings) {
    return carrier_capacity(length, frame, embeddings);
}

} // namespace acousma
