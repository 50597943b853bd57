#pragma once

#include "analysis/damped/esprit.hpp"
#include "analysis/sinusoids/peaks.hpp"
#include "audio/core/buffer.hpp"

namespace acousma {

/// Models stretches of a real signal as exponentially damped sinusoids. It tells apart frequencies much
/// closer than a Fourier transform can, and a term may start at full strength, as a struck string does.
/// Poles are sought in eight sub-bands, where there are few of them and the matrices are small.
class DampedAnalyser {
public:
    explicit DampedAnalyser(int rate) : rate_(rate) {}

    /// At most `most` terms, in order of frequency, with the first sample of `stretch` as time zero. Each
    /// band's subspace is tracked from the previous call.
    std::vector<Peak> analyse(std::span<const float> stretch, std::size_t most);

    /// The same for a window round `centre`, with that as time zero.
    std::vector<Peak> peaks_at(std::span<const float> signal, Frames centre, std::size_t window,
                               std::size_t most);

private:
    static constexpr std::size_t bands = 8;

    int rate_;
    std::array<Esprit, bands> trackers_;
};

/// The sum of the terms from time zero on, transposed. Decay times stay as they are.
Buffer synthesise_damped(std::span<const Peak> terms, int rate, std::size_t frames, double semitones = 0);

} // namespace acousma
