#pragma once

#include "audio/core/clip.hpp"

#include <span>

namespace acousma {

struct SumOfStems {
    std::size_t sum;
    std::vector<std::size_t> terms; ///< one for a copy
};

/// Finds the sounds that are only a sum of others, such as the mix beside its stems, so that what is left
/// plays the song once. The terms may have other levels, rates or lossy codings than the sum.
///
/// From the loudest down, each sound is fitted to those that are left by non-negative least squares, on
/// excerpts from all along it.
std::vector<SumOfStems> find_sums(std::span<const SharedClip> sounds);

} // namespace acousma
