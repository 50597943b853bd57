#include "analysis/separation/mask_separator.hpp"

#include "analysis/separation/band_transform.hpp"

namespace acousma {
namespace {

constexpr int steps_each_side = 128;
constexpr int steps_per_octave = 2 * steps_each_side + 1;
constexpr int octaves = 10;
constexpr double lowest_hz = 30;

/// The fitted mixture describes only the peaks that hold one source, over the whole spectrum. Masks apply to
/// every bin. They do a decibel or two better with equal weights, and with widths that reflect the
/// uncertainty of a single bin.
std::vector<Gaussian> mask_mixture(const Localisation& found, double hz) {
    const HeadCues head = head_cues(hz);
    const Degrees doubt = found.directions.recording == Recording::panned
                              ? Degrees{3}
                              : degrees(head.phase_spread / head.widest_phase);
    std::vector<Gaussian> mixture = found.mixture;
    for (Gaussian& source : mixture)
        source = {1, source.mean, {std::hypot(doubt.value, 0.3 * source.deviation.value)}};
    return mixture;
}

} // namespace

class MaskSeparator::Filter : public FrameFilter {
public:
    explicit Filter(const MaskSeparator& owner) : owner_(owner) {}

    void split(std::size_t band, const StereoBand& mix, std::span<StereoBand> images) override {
        const Lanes lateral = lateral_of(band, mix);
        std::array<int, band_width> steps{};
        for (std::size_t i = 0; i < band_width; ++i)
            steps[i] =
                static_cast<int>((lateral[i] + 1) * steps_each_side) + owner_.offsets_[band * band_width + i];
        for (std::size_t k = 0; k + 1 < images.size(); ++k) { // `filter_frames` needs no last image
            Lanes mask;
            for (std::size_t i = 0; i < band_width; ++i)
                mask[i] = owner_.masks_[k][steps[i]];
            images[k] = masked(mix, mask);
        }
    }

private:
    Lanes lateral_of(std::size_t band, const StereoBand& x) const {
        Lanes left;
        Lanes right;
        Lanes lateral;
        for (std::size_t i = 0; i < band_width; ++i) {
            left[i] = square(x.left_re[i]) + square(x.left_im[i]);
            right[i] = square(x.right_re[i]) + square(x.right_im[i]);
        }
        if (owner_.recording_ == Recording::panned) {
            for (std::size_t i = 0; i < band_width; ++i)
                lateral[i] = panned_lateral(left[i], right[i]);
            return lateral;
        }
        const auto heads = std::span(owner_.heads_).subspan(band * band_width);
        for (std::size_t i = 0; i < band_width; ++i)
            lateral[i] = binaural_lateral(
                left[i], right[i],
                owner_.polarity_ * (x.left_re[i] * x.right_re[i] + x.left_im[i] * x.right_im[i]),
                owner_.polarity_ * (x.left_im[i] * x.right_re[i] - x.left_re[i] * x.right_im[i]), heads[i]);
        return lateral;
    }

    const MaskSeparator& owner_;
};

MaskSeparator::MaskSeparator(const Localisation& found, int rate)
    : recording_(found.directions.recording), polarity_(found.directions.fault.inverted ? -1 : 1),
      window_(standard_window(rate)), masks_(found.mixture.size(), std::size_t{octaves} * steps_per_octave) {
    for (std::size_t bin = 0; bin < window_ / 2; ++bin) {
        const double hz = static_cast<double>(bin) * rate / static_cast<double>(window_);
        heads_.push_back(BinHead::at(hz));
        const auto octave = static_cast<int>(std::log2(std::max(hz / lowest_hz, 1.0)));
        offsets_.push_back(std::min(octave, octaves - 1) * steps_per_octave);
    }
    for (int octave = 0; octave < octaves; ++octave) {
        const std::vector<Gaussian> mixture = mask_mixture(found, lowest_hz * std::exp2(octave + 0.5));
        for (int step = 0; step < steps_per_octave; ++step) {
            const double lateral = std::min((step + 0.5) / steps_each_side - 1, 1.0);
            const std::vector<double> shares = posteriors(mixture, azimuth_of_lateral(lateral, recording_));
            for (std::size_t k = 0; k < shares.size(); ++k)
                masks_[k][octave * steps_per_octave + step] = static_cast<float>(shares[k]);
        }
    }
}

Separator::Blocking MaskSeparator::blocking(Frames /*recording_length*/) const {
    return {.length = 48 * window_, .fade = 0, .before = window_, .after = window_};
}

Stems MaskSeparator::split(const Excerpt& excerpt, const Progress& /*progress*/) const {
    Filter filter(*this);
    return filter_frames(excerpt.sound, window_, entities(), filter);
}

} // namespace acousma
