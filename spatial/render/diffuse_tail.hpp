#pragma once

#include "audio/core/buffer.hpp"
#include "audio/filters/history.hpp"
#include "spatial/render/virtual_room.hpp"

#include <array>

namespace acousma {

/// Late reverberation on any number of uncorrelated outputs, each of unit energy together with the
/// reflections before it: a feedback delay network with Jot's absorbent filters.
///
/// The input is injected all along each delay line, and not only at its start. So the echo density is at its
/// maximum from the first, and even a decay shorter than a few passes is exponential. Build on any thread;
/// the rest is safe in the device callback.
class DiffuseTail {
public:
    static constexpr std::size_t line_count = 16;

    DiffuseTail(int rate, std::size_t block, std::size_t outputs);

    /// How many frames of its input `advance` looks at.
    std::size_t input_length() const noexcept { return input_length_; }

    /// Takes the newest block of `input`. A change of `decay` is ramped.
    void advance(const History& input, Seconds decay) noexcept;

    /// That block at `line_count` outputs, from number `first`, a multiple of it. Valid until the next call.
    const Buffer& outputs_from(std::size_t first) noexcept;

    /// Copies the state of another tail at the same rate, so that its sound continues.
    void take_over(const DiffuseTail& other) noexcept;

private:
    struct Tap {
        std::size_t delay; // frames
        float sign;
    };
    struct Gain {
        float old = 0;
        float now = 0;
    };
    struct Inlet {
        Tap tap;
        Gain gain{};
    };
    struct Line {
        std::size_t length; // frames
        History past;
        std::array<Inlet, 4> inlets{};
        Gain feedback{};
    };

    void tune(Seconds decay) noexcept;

    int rate_;
    std::size_t input_length_ = 0;
    Seconds decay_; // 0 before the first block
    std::vector<Line> lines_;
    std::array<float, line_count> poles_{}; // of each line's low-pass
    std::array<float, line_count> dulled_{};
    std::vector<Tap> outlets_; // one on every line for each set of outputs
    Buffer work_;
};

} // namespace acousma
