#pragma once

#include "analysis/parts/cell_spectrogram.hpp"
#include "audio/partials/partials.hpp"

namespace acousma {

// Evidence on which part each cell belongs to. No cue decides anything: `PartModel` weighs them all.
// Its weights depend on their number, order and meaning, so none of those may change.

using Cues = std::vector<Plane>;

/// Steadiness in time against width in frequency, at several scales (FitzGerald, 2010).
Cues texture_cues(const CellSpectrogram& sound);
/// Whether a cell holds a steady sinusoid, a gliding one or a click, from its phase (Marchand 2008, 3.86).
Cues phase_cues(const CellSpectrogram& sound);
/// How much of a cell lies off the main direction.
Cues stereo_cues(const CellSpectrogram& sound);

/// For each frame, others that are most like it and not near it (Rafii and Pardo, 2012).
Table<std::size_t> similar_frames(const CellSpectrogram& sound);
/// What recurs in those frames is accompaniment.
Cues repetition_cues(const CellSpectrogram& sound, const Table<std::size_t>& similar);

/// The life of the partial that runs through a cell: its length, age, unsteadiness and onset.
Cues partial_cues(const CellSpectrogram& sound, const Partials& partials);
/// Where a cell lies among the harmonics of the melody in `lead` (a power), and whether its partial
/// moves as that melody does.
Cues melody_cues(const CellSpectrogram& sound, const Plane& lead, const Partials& partials);
Cues bass_line_cues(const CellSpectrogram& sound, const Plane& bass);

/// What an earlier guess of one part's share says round about each cell.
Cues context_cues(const CellSpectrogram& sound, const Plane& share, const Table<std::size_t>& similar);

} // namespace acousma
