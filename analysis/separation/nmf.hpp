#pragma once

#include "analysis/separation/kernels.hpp"

#include <functional>

namespace acousma {

/// Non-negative matrix factorisation: the power of each source is a sum of a few spectra, each with a gain
/// that varies in time. So a bin that is ambiguous by itself is resolved by the other partials of its note,
/// and by the other times that the note is played.
class SourceNmf {
public:
    /// A stretch of frames in one band, as [frame][source].
    struct Tile {
        std::size_t band;
        std::size_t first_frame;
        std::size_t frames;
        Table<Lanes> powers; ///< what the factors predict
        Table<Lanes> up;     ///< the two terms of the gradient, as from `likelihood_gradients`
        Table<Lanes> down;
    };
    using TileWork = std::function<void(Tile&)>;

    struct Size {
        std::size_t sources;
        std::size_t frames;
        std::size_t bands;
        std::size_t components; ///< for each source; a multiple of `matrix_column_multiple`
    };

    /// Starts from factors drawn from `seed`.
    SourceNmf(const Size& size, unsigned seed);

    /// One multiplicative step. `gradients` fills each tile's `up` and `down` from its `powers`. Bands run
    /// in parallel, and the tiles of a band in order.
    void step(const TileWork& gradients) { step(gradients, size_.bands); }

    /// The same with only the first `bands`.
    void step(const TileWork& gradients, std::size_t bands);

    /// Keeps only every second frame.
    void double_hop();

    /// Goes over to `frames` frames at half the hop. The new ones get the mean of their neighbours' gains.
    void halve_hop(std::size_t frames);

    /// Calls `use` with every tile's `powers`, in the same order.
    void predict(const TileWork& use) const;

private:
    using Floats = std::vector<float>;

    void resample(std::size_t frames, std::size_t step);
    Tile blank_tile(std::size_t band) const;
    void fill_powers(Tile& tile, std::size_t first_frame) const;
    void step_band(std::size_t band, const TileWork& gradients, Floats& time_up, Floats& time_down);
    std::size_t activation_index(std::size_t source, std::size_t frame) const;

    Size size_;
    std::size_t padded_frames_;
    std::vector<Table<Lanes>> spectra_; // [band][source][component]
    Floats activations_;                // [source][frame][component]
};

} // namespace acousma
