#pragma once

#include <atomic>
#include <cstdint>

namespace acousma {

/// Tells a source, a region or a request from every other while the program runs. It is never 0, and is not
/// saved.
using Id = std::uint64_t;
using SourceId = Id;
using RegionId = Id;

inline Id new_id() noexcept {
    static std::atomic<Id> last = 0;
    return ++last;
}

} // namespace acousma
