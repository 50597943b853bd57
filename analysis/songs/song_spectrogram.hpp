#pragma once

#include "analysis/separation/separator.hpp"
#include "analysis/songs/song_network.hpp"
#include "analysis/songs/spatial_correction.hpp"

namespace acousma {

/// The input representation of `SongNetwork`, for a few seconds of stereo: mid and side, in cells. A cell is
/// a single bin up to 2.7 kHz, and a wider group of bins from there to 16 kHz. It must match
/// tools/parts/cells.py.
class SongSpectrogram {
public:
    /// The window in samples: the 96 ms that the network was fitted with, times `stretch`. Its duration is
    /// the same at any rate, so nothing needs resampling. To the network, a longer window looks like a
    /// higher, faster song.
    static std::size_t window_for(int rate, double stretch = 1);

    /// The mid channel is the projection on the pan position `axis`.
    SongSpectrogram(const Buffer& stereo, std::size_t window, Degrees axis = {});

    /// [frame][cell, mid or side]
    const Table<float>& powers() const noexcept { return powers_; }

    /// [frame][cell, input]. They do not depend on the level.
    Table<float> inputs() const;

    /// The parts, in their order. They add up to the sound, whatever the filter.
    Stems filtered(const SongFilter& filter) const { return filtered(filter, low_parts(filter)); }

    /// The same in two steps, between which the parts up to 4.7 kHz, as [frame][bin], may be corrected.
    Table<PartsOfBin> low_parts(const SongFilter& filter) const;
    Stems filtered(const SongFilter& filter, const Table<PartsOfBin>& lows) const;

private:
    /// Fills the spectrum of one part's left or right channel in frame `t`.
    void fill_spectrum(const SongFilter& filter, std::span<const PartsOfBin> lows, std::size_t t,
                       std::size_t part, std::size_t channel, std::span<Complex> spectrum) const;

    Buffer sound_;
    std::size_t window_;
    std::array<float, 2> axis_{};           // its left and right gain
    float level_;                           // what the sound is divided by, to keep its squares in range
    std::array<Table<Complex>, 2> spectra_; // mid and side, as [frame][bin]
    Table<float> powers_;
};

} // namespace acousma
