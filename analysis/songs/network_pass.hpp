#pragma once

#include "analysis/songs/song_spectrogram.hpp"

namespace acousma {

/// One pass of the network over a few seconds of stereo, and the four parts that it gives.
inline Stems parts_heard_in(const SongSpectrogram& heard, const SongNetwork& network) {
    const SongFilter filter = network.filter_for(heard.inputs());
    Table<PartsOfBin> lows = heard.low_parts(filter);
    correct_for_lean(lows);
    return heard.filtered(filter, lows);
}

} // namespace acousma
