#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

namespace acousma {

/// Sound in memory, one channel after another: `buffer[channel][frame]`, both from 0.
class Buffer {
public:
    Buffer() = default;

    /// Starts silent.
    Buffer(std::size_t channels, std::size_t frames)
        : channels_(channels), frames_(frames), samples_(channels * frames) {}

    std::size_t channels() const noexcept { return channels_; }
    std::size_t frames() const noexcept { return frames_; }

    std::span<float> operator[](std::size_t channel) noexcept {
        return samples().subspan(channel * frames_, frames_);
    }
    std::span<const float> operator[](std::size_t channel) const noexcept {
        return samples().subspan(channel * frames_, frames_);
    }

    /// Every channel, end to end.
    std::span<float> samples() noexcept { return samples_; }
    std::span<const float> samples() const noexcept { return samples_; }

    void silence() noexcept { std::fill(samples_.begin(), samples_.end(), 0.0F); }

private:
    std::size_t channels_ = 0;
    std::size_t frames_ = 0;
    std::vector<float> samples_;
};

/// Copies `count` frames of every channel.
inline void copy_frames(const Buffer& from, std::size_t from_start, Buffer& to, std::size_t to_start,
                        std::size_t count) noexcept {
    for (std::size_t c = 0; c < to.channels(); ++c)
        std::copy_n(from[c].subspan(from_start).begin(), count, to[c].subspan(to_start).begin());
}

} // namespace acousma
