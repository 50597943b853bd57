#pragma once

// Cutting a recording into a `Separator`'s blocks, and joining their stems again.

#include "analysis/separation/separator.hpp"

namespace acousma {

std::size_t block_count(const Clip& recording, const Separator& separator);

/// The stems of one block with its fades applied: `length + fade` frames from the block's start.
Stems separate_block(const Clip& recording, const Separator& separator, std::size_t index,
                     const Progress& progress);

/// Fills `out` from one entity's stem of one block, beginning `first` frames into that.
using BlockReader =
    std::function<void(std::size_t block, std::size_t entity, std::size_t first, Buffer& out)>;

/// A clip for each entity, which adds up overlapping blocks as it is read.
std::vector<SharedClip> joined_blocks(const Clip& recording, const Separator& separator,
                                      const BlockReader& reader);

} // namespace acousma
