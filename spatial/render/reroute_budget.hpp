#pragma once

#include <algorithm>
#include <cstddef>

namespace acousma {

/// Bounds how many emitters get new filters in one block, which is most of the cost of moving them.
///
/// While few emitters move, each is rerouted in every block. When more do, they take turns, and each fades to
/// its new filters until its next turn, so that it still moves smoothly. Safe in the device callback.
class RerouteBudget {
public:
    /// Enough for 64 mono sources and the reflections of a room.
    static constexpr std::size_t most_in_a_block = 76;

    /// Call once per block for each emitter whose aim has changed. Returns the number of blocks over which to
    /// fade to a new routing, or 0 if it must wait. An emitter that is still `busy` with a fade always waits.
    std::size_t ask(bool busy) noexcept {
        ++moving_;
        if (busy || left_ == 0)
            return 0;
        --left_;
        return blocks_;
    }

    void next_block() noexcept {
        blocks_ = std::max<std::size_t>((moving_ + most_in_a_block - 1) / most_in_a_block, 1);
        left_ = blocks_ == 1 ? most_in_a_block : (moving_ + blocks_ - 1) / blocks_;
        moving_ = 0;
    }

private:
    std::size_t moving_ = 0;
    std::size_t blocks_ = 1;
    std::size_t left_ = most_in_a_block;
};

} // namespace acousma
