#pragma once

#include "audio/core/clip.hpp"
#include "audio/core/progress.hpp"

#include <array>
#include <vector>

namespace acousma {

/// What beats, bars and keys are found from. A song's parts are measured apart, so that a drum does not blur
/// the harmony, nor a held chord hide a drum.
struct MusicFeatures {
    static constexpr int rate = 22050;
    static constexpr std::size_t hop = 220;
    static constexpr std::size_t hops_per_chroma = 5;
    static constexpr std::size_t fine_hop = 22;
    static constexpr double frames_per_second = double{rate} / hop;

    /// The percussion is cut into three ranges of frequency.
    enum Stream { lead, bass, kick, snare, cymbals, rest, streams };

    using Chroma = std::array<float, 12>; ///< from C, at the piece's own tuning

    std::array<std::vector<float>, streams> flux; ///< for each hop: the rise of the log spectrum
    std::vector<float> bass_level;                ///< for each hop

    // For each `hops_per_chroma`.
    std::vector<Chroma> melody;
    std::vector<Chroma> bass_line;
    std::vector<Chroma> harmony;

    std::vector<float> attack_powers; ///< of the treble of the whole, for each `fine_hop`
    double pitched_share = 0;         ///< of the energy: what is not percussion

    std::size_t frames() const noexcept { return bass_level.size(); }
};

/// The lead, the bass, the percussion and the rest. One that is absent is null, but not all are.
using FourParts = std::array<SharedClip, 4>;

MusicFeatures music_features(const FourParts& parts, const Progress& progress = {});

} // namespace acousma
