#pragma once

#include "analysis/parts/cues.hpp"
#include "analysis/parts/part.hpp"
#include "analysis/separation/separator.hpp"

namespace acousma {

/// Tells lead, bass, percussion and the rest apart in one stereo excerpt, whatever their directions.
///
/// Acousma itself uses `SongSeparator`. This, with its cues, is for programs that were built on it.
///
/// In each round a small network turns a cell's cues into each part's share of its power, along the main
/// direction and across it. That is the two-channel Wiener filter for parts whose covariances have those
/// two axes, so the parts add up to the excerpt. Later rounds also see what the last one made of the
/// cell's surroundings and of the pitch tracks.
class PartModel {
public:
    PartModel(const Buffer& stereo, int rate);

    /// Runs a round for each network in `weights`.
    void fit(std::span<const float> weights = fitted_weights());

    /// In the order of `Part`.
    Stems stems() const;
    /// Each part's share of the magnitude in each cell, along the main direction.
    const Plane& share(Part part) const noexcept { return shares_[static_cast<std::size_t>(part)]; }
    const CellSpectrogram& spectrogram() const noexcept { return sound_; }

    /// What the next round would be given.
    const Cues& next_cues();

    /// The weights that ship, which were fitted to generated songs.
    static std::span<const float> fitted_weights();

private:
    std::size_t run_round(std::span<const float> weights);

    CellSpectrogram sound_;
    Partials partials_;
    Table<std::size_t> similar_;
    Cues cues_;
    std::size_t lasting_cues_ = 0; // those that no round changes
    std::vector<Plane> shares_;    // along for each part, then across; empty before the first round
};

} // namespace acousma
