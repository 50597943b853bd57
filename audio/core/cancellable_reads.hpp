#pragma once

#include "audio/core/progress.hpp"

#include <utility>

namespace acousma {

/// Reading a clip that is separated on demand can take seconds. While one of these lasts, such a read on its
/// thread throws `Cancelled` as soon as `cancelled` returns true.
class CancellableReads {
public:
    explicit CancellableReads(std::function<bool()> cancelled)
        : outer_(std::exchange(
              current(), Progress([cancelled = std::move(cancelled)](double) { return !cancelled(); }))) {}
    CancellableReads(const CancellableReads&) = delete;
    CancellableReads& operator=(const CancellableReads&) = delete;
    ~CancellableReads() { current() = std::move(outer_); }

    /// For a clip to hand to its long work.
    static Progress progress() { return current(); }

private:
    static Progress& current() noexcept {
        thread_local Progress of_this_thread;
        return of_this_thread;
    }

    Progress outer_;
};

} // namespace acousma
