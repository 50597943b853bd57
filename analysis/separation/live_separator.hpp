#pragma once

#include "analysis/separation/frame_filter.hpp"
#include "analysis/separation/spatial_model.hpp"
#include "analysis/separation/tails.hpp"

namespace acousma {

/// Fits the local Gaussian model (see kernels.hpp) to each frame as it comes. Unlike a mask, it can split a
/// bin that two sources share. With three or more sources one bin is underdetermined, so their recent powers
/// serve as a prior.
class LiveFilter : public FrameFilter {
public:
    explicit LiveFilter(SpatialTable spatial);

    /// `spatial` is from `expected_with_room`. If that has reverberation, each source is given a tail.
    LiveFilter(SpatialTable spatial, const Directions& directions, int rate);

    void split(std::size_t band, const StereoBand& mix, std::span<StereoBand> images) override;

    /// Each source's power in the next frame of one band. Bands may be worked on in parallel.
    void estimate_powers(std::size_t band, const StereoBand& mix, std::span<Lanes> powers);

private:
    void learn_from(std::size_t band, const StereoBand& mix);

    SpatialTable spatial_;
    Table<Lanes> memory_;   // [band][source]: a running mean of amplitude
    Table<Lanes> expected_; // its square
    std::vector<Lanes> powers_;

    std::vector<Tails> tails_; // one for each band, or none
    std::vector<Lanes> up_;
    std::vector<Lanes> down_;
    std::vector<StereoBand> images_;
    std::size_t frames_ = 0;
};

/// The `live` method: a `LiveFilter` over a recording.
class LiveSeparator : public Separator {
public:
    LiveSeparator(const Directions& directions, int rate);

    std::size_t entities() const override { return directions_.size(); }
    Blocking blocking(Frames recording_length) const override;
    Stems split(const Excerpt& excerpt, const Progress& progress) const override;

private:
    Directions directions_;
    std::size_t window_;
    SpatialTable spatial_;
    int rate_;
};

} // namespace acousma
