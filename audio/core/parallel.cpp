#include "audio/core/parallel.hpp"

#include "audio/core/denormals.hpp"

#include <algorithm>
#include <atomic>
#include <condition_variable>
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

void parallel_in_order(std::size_t count, std::size_t workers, std::size_t ahead,
                       const std::function<void(std::size_t)>& make,
                       const std::function<void(std::size_t)>& take) {
    std::mutex mutex;
    std::condition_variable changed;
    std::vector<bool> made(count);
    std::size_t begun = 0;
    std::size_t taken = 0;
    bool failed = false;
    const auto work = [&](bool takes) {
        std::unique_lock lock(mutex);
        while (!failed && (takes ? taken : begun) < count) {
            const bool can_take = takes && made[taken];
            if (!can_take && begun >= std::min(taken + ahead, count)) {
                changed.wait(lock);
                continue;
            }
            const std::size_t index = can_take ? taken : begun++;
            lock.unlock();
            (can_take ? take : make)(index);
            lock.lock();
            if (can_take)
                ++taken;
            else
                made[index] = true;
            changed.notify_all();
        }
    };
    // No other thread can finish before the caller has a task, unless all is made.
    parallel_for(workers, [&, caller = std::this_thread::get_id()](std::size_t) {
        try {
            work(std::this_thread::get_id() == caller);
        } catch (...) {
            const std::scoped_lock lock(mutex);
            failed = true;
            changed.notify_all();
            throw;
        }
    });
    work(true);
}

} // namespace acousma
