#include "audio/core/parallel.hpp"

#include "audio/core/denormals.hpp"

#include <algorithm>
#include <atomic>
#include <mutex>
#include <thread>
#include <utility>
#include <vector>

namespace acousma {
namespace {

std::atomic<std::size_t> chosen_threads = 0;
thread_local bool inside_task = false;

} // namespace

std::size_t thread_count() {
    static const std::size_t cores = std::max(1U, std::thread::hardware_concurrency());
    return chosen_threads > 0 ? chosen_threads.load() : cores;
}

void set_thread_count(std::size_t count) {
    chosen_threads = count;
}

void parallel_for(std::size_t count, const std::function<void(std::size_t)>& task) {
    const std::size_t threads = inside_task ? 1 : std::min(count, thread_count());
    std::atomic<std::size_t> next = 0;
    std::exception_ptr failure;
    std::mutex failure_mutex;
    const auto work = [&] {
        const FlushDenormals flush;
        const bool was_inside = std::exchange(inside_task, inside_task || threads > 1);
        try {
            for (std::size_t i = next++; i < count; i = next++)
                task(i);
        } catch (...) {
            next = count;
            const std::scoped_lock lock(failure_mutex);
            if (!failure)
                failure = std::current_exception();
        }
        inside_task = was_inside;
    };
    {
        std::vector<std::jthread> others;
        for (std::size_t i = 1; i < threads; ++i)
            others.emplace_back(work);
        work();
    }
    if (failure)
        std::rethrow_exception(failure);
}

} // namespace acousma
