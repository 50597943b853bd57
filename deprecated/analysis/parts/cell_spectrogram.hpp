#pragma once

#include "analysis/parts/plane.hpp"
#include "audio/core/buffer.hpp"

namespace acousma {

/// A stereo excerpt turned so that its main direction is one channel, `along`, and the rest is the
/// other, `across`, and cut into cells: single bins up to about 4 kHz and wider groups above.
/// Powers are relative to the excerpt's level.
class CellSpectrogram {
public:
    static constexpr std::size_t fine_cells = 384; ///< those that are one bin
    static constexpr std::size_t cells = 576;
    enum Axis { along, across };

    CellSpectrogram(const Buffer& stereo, int rate);

    int rate() const noexcept { return rate_; }
    std::size_t window() const noexcept { return window_; }
    std::size_t frames() const noexcept { return power_[along].rows(); }
    double hz_per_bin() const noexcept { return rate_ / static_cast<double>(window_); }
    double hz_of(std::size_t cell) const noexcept;
    /// The cell of a bin. Low rates leave the highest cells empty.
    static std::size_t cell_of(std::size_t bin) noexcept;

    std::span<const float> signal(Axis axis) const noexcept { return turned_[axis]; }
    const Plane& power(Axis axis) const noexcept { return power_[axis]; }

    /// Another stereo signal of this length, turned and scaled in the same way.
    Buffer turned(const Buffer& stereo) const;
    /// The real part of a times the conjugate of b in each cell: their power, if they are one signal.
    Plane product(std::span<const float> a, std::span<const float> b) const;
    /// The excerpt with a gain on each cell of each axis, as left and right again.
    Buffer filtered(const Plane& along_gains, const Plane& across_gains) const;

private:
    int rate_;
    std::size_t window_;
    float level_;
    std::array<float, 2> axis_{}; // the main direction's left and right gain
    Buffer turned_;
    std::array<Plane, 2> power_;
};

} // namespace acousma
