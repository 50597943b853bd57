#pragma once

#include "analysis/songs/song_spectrogram.hpp"

namespace acousma {

/// One pass of the network over a few seconds of stereo, and the four parts that it gives.
inline Stems parts_in_one_pass(const SongSpectrogram& spectrogram, const SongNetwork& network) {
    const SongFilter filter = network.filter_for(spectrogram.inputs());
    Table<PartsOfBin> lows = spectrogram.low_parts(filter);
    correct_for_pan(lows);
    return spectrogram.filtered(filter, lows);
}

} // namespace acousma
