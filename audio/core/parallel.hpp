#pragma once

#include <cstddef>
#include <functional>

namespace acousma {

/// How many threads `parallel_for` may use. It starts as the number of cores.
std::size_t thread_count();
void set_thread_count(std::size_t count);

/// Runs `task(0)` to `task(count - 1)`, in any order, with denormals flushed, and rethrows the first
/// exception. Called from inside a task, it runs on that task's thread alone.
/// Results are independent of the thread count as long as no two tasks write to the same place.
void parallel_for(std::size_t count, const std::function<void(std::size_t)>& task);

/// Runs `make(0)` to `make(count - 1)` on up to `workers` threads, and after each `take` with the same index.
/// Those come in order and on the calling thread, while the others go on. `make(i)` waits until
/// `take(i - ahead)` is done, so results can be kept in a ring of that size.
void parallel_in_order(std::size_t count, std::size_t workers, std::size_t ahead,
                       const std::function<void(std::size_t)>& make,
                       const std::function<void(std::size_t)>& take);

} // namespace acousma
