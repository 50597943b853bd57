#pragma once

#include <algorithm>
#include <span>
#include <vector>

namespace acousma {

/// The recent past of a signal, always in one piece: a delay line for whole blocks. It starts silent.
/// Sized up front, so that `push` and `last` are safe in the device callback.
class History {
public:
    /// `last` may ask for up to `length` samples, and `push` may give as many.
    explicit History(std::size_t length) : length_(length), samples_(3 * length), end_(length) {}

    void push(std::span<const float> block) noexcept {
        if (end_ + block.size() > samples_.size()) {
            std::ranges::copy(last(length_), samples_.begin());
            end_ = length_;
        }
        std::ranges::copy(block, std::span(samples_).subspan(end_).begin());
        end_ += block.size();
    }

    /// The newest `count` samples, oldest first.
    std::span<const float> last(std::size_t count) const noexcept {
        return std::span(samples_).subspan(end_ - count, count);
    }

    /// A block of `count` samples as it was `delay` samples ago.
    std::span<const float> delayed(std::size_t delay, std::size_t count) const noexcept {
        return last(count + delay).first(count);
    }

private:
    std::size_t length_;
    std::vector<float> samples_;
    std::size_t end_;
};

} // namespace acousma
