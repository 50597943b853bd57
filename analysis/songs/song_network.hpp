#pragma once

#include "analysis/parts/part.hpp"
#include "analysis/separation/bands.hpp"

#include <memory>

namespace acousma {

inline constexpr std::size_t song_cell_count = 384;
inline constexpr std::size_t song_input_count = 12; ///< for each cell

inline constexpr std::size_t song_low_bins = 128; ///< of the mid channel, up to 1.3 kHz; each is a cell
inline constexpr std::size_t song_neighbours = 8; ///< of each of those

/// How to take a song's parts out of its spectrogram.
struct SongFilter {
    Table<float> shares; ///< [frame][cell, mid or side, part]; the parts' add up to 1
    Table<float> taps;   ///< [frame][low bin, part, neighbour]: each part's filter over the neighbours
};

/// The U-Net that tells a song's parts apart. tools/parts/network.py defines it, and fits its weights.
///
/// Each of its four levels has half the frequency resolution of the one above. Convolutions capture a cell's
/// surroundings, a dense layer across frequency captures harmonic series, and at the lowest level attention
/// compares each frame with all the others.
class SongNetwork {
public:
    using Widths = std::array<std::size_t, 4>; ///< the channels at each level

    /// Throws `Error` unless `weights` are just enough for those widths.
    SongNetwork(Widths widths, std::vector<float> weights);
    SongNetwork(const SongNetwork&) = delete;
    SongNetwork& operator=(const SongNetwork&) = delete;
    ~SongNetwork();

    /// `inputs` are [frame][cell, input]. It uses every core, and may be called from any thread.
    SongFilter filter_for(const Table<float>& inputs) const;

private:
    struct Layers;

    std::vector<float> weights_;
    std::unique_ptr<const Layers> layers_; // views of those
};

} // namespace acousma
