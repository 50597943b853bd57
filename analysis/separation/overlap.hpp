#pragma once

#include "analysis/separation/separator.hpp"
#include "audio/core/samples.hpp"

namespace acousma {

/// Overlap-add: adds `tails`, the fade-out of the previous block, to the start of `block`. Then it replaces
/// `tails` by the fade-out of `block`.
inline void overlap_blocks(Stems& tails, Stems& block) {
    for (std::size_t k = 0; k < tails.size(); ++k) {
        for (std::size_t c = 0; c < 2; ++c)
            add_scaled(tails[k][c], 1, block[k][c]);
        copy_frames(block[k], block[k].frames() - tails[k].frames(), tails[k], 0, tails[k].frames());
    }
}

} // namespace acousma
