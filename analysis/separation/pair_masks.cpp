#include "analysis/separation/pair_masks.hpp"

#include "analysis/separation/band_transform.hpp"
#include "analysis/separation/frame_filter.hpp"

namespace acousma {
namespace {

class PairMaskFilter : public FrameFilter {
public:
    explicit PairMaskFilter(const SpatialTable& spatial)
        : spatial_(spatial), likelihoods_(spatial.columns()) {}

    void split(std::size_t band, const StereoBand& x, std::span<StereoBand> images) override {
        Lanes total{};
        for (std::size_t k = 0; k < images.size(); ++k) {
            const CovarianceBand& r = spatial_[band][k];
            for (std::size_t i = 0; i < band_width; ++i) {
                // The density of a direction x under the covariance R goes as (x^H R^-1 x)^-2.
                const float cross =
                    r.cross_re[i] * (x.left_re[i] * x.right_re[i] + x.left_im[i] * x.right_im[i]) +
                    r.cross_im[i] * (x.left_im[i] * x.right_re[i] - x.left_re[i] * x.right_im[i]);
                const float missed = r.right[i] * (square(x.left_re[i]) + square(x.left_im[i])) +
                                     r.left[i] * (square(x.right_re[i]) + square(x.right_im[i])) - 2 * cross;
                likelihoods_[k][i] = square((power_at(x, i) + 1e-20F) / (missed + 1e-20F));
                total[i] += likelihoods_[k][i];
            }
        }
        for (std::size_t k = 0; k + 1 < images.size(); ++k) { // `filter_frames` needs no last image
            for (std::size_t i = 0; i < band_width; ++i)
                likelihoods_[k][i] /= total[i];
            images[k] = masked(x, likelihoods_[k]);
        }
    }

private:
    const SpatialTable& spatial_;
    std::vector<Lanes> likelihoods_;
};

} // namespace

PairMasks::PairMasks(const Directions& directions, int rate)
    : window_(standard_window(rate)), spatial_(expected_covariances(directions, window_, rate)) {}

Separator::Blocking PairMasks::blocking(Frames /*recording_length*/) const {
    return {.length = 48 * window_, .fade = 0, .before = window_, .after = window_};
}

Stems PairMasks::split(const Excerpt& excerpt, const Progress& /*progress*/) const {
    PairMaskFilter filter(spatial_);
    return filter_frames(excerpt.sound, window_, entities(), filter);
}

} // namespace acousma
