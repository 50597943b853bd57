#pragma once

#include "spatial/render/rig.hpp"

#include <limits>

namespace acousma {

/// By ITU-R BS.1770. Silence is minus infinity.
struct Loudness {
    static constexpr Decibels silence{-std::numeric_limits<double>::infinity()};

    Decibels integrated = silence; ///< LUFS, gated
    Decibels short_term = silence; ///< LUFS of the last 3 s
    Decibels true_peak = silence;  ///< dBTP
};

/// "-14.0 LUFS, true peak -1.3 dBTP"
std::string loudness_text(const Loudness& loudness);

/// Measures the channels of a playback. Loudspeakers at the sides count 1.5 dB more, and the LFE not at all.
/// Ambisonics is measured by its first channel, which is the pressure. Not for the device callback.
class LoudnessMeter {
public:
    LoudnessMeter(const Playback& playback, int rate);
    LoudnessMeter(const LoudnessMeter&) = delete;
    LoudnessMeter& operator=(const LoudnessMeter&) = delete;
    ~LoudnessMeter();

    /// Channels that the playback does not have are ignored.
    void add(const Buffer& block, std::size_t first, std::size_t count);

    /// Of all that has been added.
    Loudness loudness() const;

private:
    struct Group;

    void add_to_peak(const Buffer& block, std::size_t first, std::size_t count);

    std::vector<Group> groups_;
    std::size_t hop_; // 100 ms, in frames
    std::size_t into_hop_ = 0;
    std::vector<double> powers_;             // of each hop, weighted
    std::vector<std::vector<float>> recent_; // of each channel: what the next interpolation needs
    std::vector<float> interleaved_;
    float peak_ = 0;
};

} // namespace acousma
