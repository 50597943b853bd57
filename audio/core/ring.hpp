#pragma once

#include <atomic>
#include <cstddef>
#include <vector>

namespace acousma {

/// A queue from one thread to one other. Its slots are made up front and filled in place, so neither
/// side allocates or waits.
///
///     if (T* slot = ring.vacant()) { fill(*slot); ring.push(); }     // the writer
///     if (T* slot = ring.front())  { use(*slot);  ring.pop();  }     // the reader
template <class T>
class Ring {
public:
    explicit Ring(std::size_t capacity) : slots_(capacity) {}
    Ring(std::size_t capacity, const T& blank) : slots_(capacity, blank) {}

    /// The next slot to fill, or null when the ring is full.
    T* vacant() noexcept { return size() < slots_.size() ? &slots_[pushed_ % slots_.size()] : nullptr; }
    void push() noexcept { ++pushed_; }

    /// The oldest filled slot, or null when the ring is empty.
    T* front() noexcept { return size() > 0 ? &slots_[popped_ % slots_.size()] : nullptr; }
    void pop() noexcept { ++popped_; }

    std::size_t size() const noexcept { return pushed_ - popped_; }

private:
    std::vector<T> slots_;
    std::atomic<std::size_t> pushed_ = 0;
    std::atomic<std::size_t> popped_ = 0;
};

} // namespace acousma
