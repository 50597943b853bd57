#pragma once

#include "analysis/separation/nmf.hpp"
#include "analysis/separation/separator.hpp"
#include "analysis/separation/spatial_model.hpp"
#include "analysis/separation/tails.hpp"

namespace acousma {

/// The local Gaussian model of one excerpt at one window length, fitted as multichannel NMF
/// (Ozerov and Fevotte, 2010; Sawada and others, 2013). Call one `start_`, then `fit`, then `stems`.
class ModelFit {
public:
    ModelFit(const Buffer& excerpt, int rate, const Directions& directions, std::size_t window);

    /// Takes the first guess from a `LiveFilter`.
    void start_afresh();

    /// Takes it from an earlier estimate, which may have been made at another window length.
    void start_from(const Stems& estimate);

    void fit(unsigned seed, const Progress& progress);

    Stems stems() const;

private:
    std::size_t bands_below(double hz) const;
    std::size_t bands_in_round(int rounds_left) const;
    void fit_to_first_guess(SourceNmf& nmf, std::size_t bands) const;
    void raise_likelihood(SourceNmf& nmf, std::size_t bands);
    void find_gradients(SourceNmf::Tile& tile, SpatialTable& spatial_up, SpatialTable& spatial_down);
    void adopt_powers(const SourceNmf& nmf);
    void add_frames(std::size_t first, std::size_t end, Stems& stems) const;

    int rate_;
    Directions directions_;
    std::size_t window_;
    std::size_t length_;
    float level_;
    bool learns_covariances_;
    Table<StereoBand> mix_; // [band][frame]
    std::size_t modelled_bands_;
    std::size_t stride_ = 1;         // from one frame of the factors to the next, in frames of the mix
    std::vector<Lanes> bin_weights_; // each bin's weight in the update of the activations
    SpatialModel spatial_;
    std::vector<Table<Lanes>> powers_; // [band][frame][source]

    // These are empty unless the recording is reverberant.
    std::vector<Tails> tails_; // one for each band, rewound between uses
    Table<Lanes> later_up_;    // [band][frame]: the previous round's gradients for the tails' input
    Table<Lanes> later_down_;
};

} // namespace acousma
