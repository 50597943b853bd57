#pragma once

#include <exception>
#include <functional>
#include <utility>

namespace acousma {

/// Thrown out of long work that was asked to stop.
struct Cancelled : std::exception {
    const char* what() const noexcept override { return "cancelled"; }
};

/// How long work says how far it is, and learns that it should stop.
/// The listener may be called from several threads at once.
class Progress {
public:
    /// Takes the fraction done, and returns false to cancel.
    using Listener = std::function<bool(double)>;

    Progress() = default;
    explicit Progress(Listener listener) : listener_(std::move(listener)) {}

    /// Throws `Cancelled` if the listener says so.
    void report(double fraction) const {
        if (listener_ && !listener_(from_ + fraction * (to_ - from_)))
            throw Cancelled();
    }

    /// The progress of a step that covers `from` to `to` of this work.
    Progress part(double from, double to) const {
        Progress step = *this;
        step.from_ = from_ + from * (to_ - from_);
        step.to_ = from_ + to * (to_ - from_);
        return step;
    }

private:
    Listener listener_;
    double from_ = 0;
    double to_ = 1;
};

} // namespace acousma
