#pragma once

// Loops over runs of samples. None allocates, so all are safe in the device callback.

#include "audio/core/buffer.hpp"

#include <span>

namespace acousma {

/// to += gain * from
void add_scaled(std::span<const float> from, float gain, std::span<float> to) noexcept;

/// The same with a gain that runs in a straight line and reaches `end_gain` on the last sample.
void add_ramped(std::span<const float> from, float start_gain, float end_gain, std::span<float> to) noexcept;

/// Scales in place by such a ramp.
void apply_ramp(float start_gain, float end_gain, std::span<float> samples) noexcept;

/// The largest magnitude.
float peak(std::span<const float> samples) noexcept;

/// The sum of squares.
double energy(std::span<const float> samples) noexcept;

/// The sum of the products of two signals of one length.
double inner_product(std::span<const float> a, std::span<const float> b) noexcept;

/// The position, in samples, by which `share` of the energy has arrived. As a measure of onset, it varies
/// smoothly with the signal, unlike a threshold on the waveform.
double energy_quantile(std::span<const float> samples, double share) noexcept;

/// Fills `interleaved` from the frames of `from` that begin at `start`.
void interleave(const Buffer& from, std::size_t start, std::span<float> interleaved) noexcept;

/// Spreads `interleaved` over the channels of `to`, from frame `start` on.
void deinterleave(std::span<const float> interleaved, Buffer& to, std::size_t start) noexcept;

} // namespace acousma
