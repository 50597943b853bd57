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

} // namespace acousma
