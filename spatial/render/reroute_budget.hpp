#pragma once

#include <algorithm>
#include <cstddef>

namespace acousma {

/// Bounds how many emitters get new filters in one block, which is most of the cost of moving them.
///
/// While few move, each does in every block. Of more, each takes its turn every few blocks and fades to its
/// new filters over as many, so that it still moves without a step. Safe in the device callback.
class RerouteBudget {
public:
    /// Enough for 64 mono sources and the reflections of a room.
    static constexpr std::size_t most_in_a_block = 76;

    /// Call once in a block for each emitter that is not where it should be. Returns over how many blocks it
    /// is to fade to a new routing, or 0 if it is to wait, as it is while it is `busy` with the last fade.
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
