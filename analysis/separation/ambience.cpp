#include "analysis/separation/ambience.hpp"

#include "analysis/localisation/image.hpp"
#include "analysis/localisation/survey.hpp"
#include "analysis/separation/spectrogram.hpp"
#include "analysis/separation/tails.hpp"
#include "audio/core/parallel.hpp"
#include "audio/core/samples.hpp"

#include <Eigen/Cholesky>

namespace acousma {
namespace {

// The constants of this file were set on tests/bench/ambience.py's mixes of seed 1.

using Spectra = Eigen::ArrayXXcf; // of one band, as (frame, lane)
using Powers = Eigen::ArrayXXf;

constexpr Eigen::Index lane_count = band_width;
constexpr double highest_predicted_hz = 4000;
constexpr float tiny = 1e-12F;

/// The mean of each column and its neighbours.
template <class Array>
Array pooled(const Array& values, Eigen::Index reach) {
    Array means = values;
    for (Eigen::Index i = 0; i < lane_count; ++i) {
        const Eigen::Index first = std::max<Eigen::Index>(i - reach, 0);
        means.col(i) = values.middleCols(first, std::min(i + reach + 1, lane_count) - first).rowwise().mean();
    }
    return means;
}

Powers pooled_sums(const Powers& values) {
    return pooled<Powers>(values.colwise().sum(), 8) + tiny;
}

/// An exponential moving average of the frames before each frame, which decays by `kept` per frame.
Powers recent_past(const Powers& powers, float kept) {
    Powers past = Powers::Constant(powers.rows(), lane_count, tiny);
    for (Eigen::Index t = 1; t < past.rows(); ++t)
        past.row(t) += kept * past.row(t - 1) + (1 - kept) * powers.row(t - 1);
    return past;
}

/// Rotates each bin's two channels so that the first lies along the direct sound. That axis is estimated from
/// the onsets, which have no reverberation yet.
class Axes {
public:
    Axes(const Spectra& left, const Spectra& right) {
        const Powers power = left.abs2() + right.abs2() + tiny;
        const Powers onset = (1 - recent_past(power, 0.85F) / power).max(0).square() * power.rsqrt();
        const auto cross = pooled<Spectra>((left * right.conjugate() * onset).colwise().sum(), 4);
        const auto difference = pooled<Powers>(((left.abs2() - right.abs2()) * onset).colwise().sum(), 4);
        for (Eigen::Index i = 0; i < lane_count; ++i) {
            const float angle = std::atan2(2 * std::abs(cross(i)), difference(i)) / 2;
            left_(i) = std::cos(angle);
            right_(i) = std::polar(1.0F, std::arg(cross(i))) * std::sin(angle);
        }
    }

    /// It is its own inverse.
    std::array<Spectra, 2> turned(const Spectra& a, const Spectra& b) const {
        return {a.rowwise() * left_ + b.rowwise() * right_,
                a.rowwise() * right_.conjugate() - b.rowwise() * left_};
    }

private:
    Eigen::Array<Complex, 1, lane_count> left_;
    Eigen::Array<Complex, 1, lane_count> right_;
};

/// Models the power `across` the axis as the sum of two terms, and returns both: the reverberant tail of the
/// power `along` it, and a fixed share of that power for the source's width.
std::array<Powers, 2> tail_and_width(const Powers& along, const Powers& across, Tails tails) {
    const auto frame_of = [](Lanes& lanes) {
        return Eigen::Map<Eigen::Array<float, 1, lane_count>>(lanes.data());
    };
    Powers tail = along;
    float width = 0.02F;
    Lanes sent, seen, model, up, down; // NOLINT(readability-isolate-declaration)
    for (int round = 0; round < 24; ++round) {
        float width_up = tiny;
        float width_down = tiny;
        for (Eigen::Index t = 0; t < along.rows(); ++t) {
            model = tails.power();
            tail.row(t) = frame_of(model);
            frame_of(sent) = along.row(t);
            frame_of(seen) = across.row(t);
            frame_of(model) += width * frame_of(sent);
            divergence_gradients({&seen, 1}, {&model, 1}, {&up, 1}, {&down, 1});
            width_up += (frame_of(up) * frame_of(sent)).sum();
            width_down += (frame_of(down) * frame_of(sent)).sum();
            tails.observe(up, down);
            tails.advance({&sent, 1});
        }
        width *= std::sqrt(width_up / width_down);
        tails.learn();
        tails.rewind();
    }
    return {tail, width * along};
}

/// Weighted prediction error: predicts one bin along the axis from both channels, 35 to 160 ms earlier. Each
/// frame is weighted by the inverse of its power, so the pauses dominate the fit.
Eigen::VectorXcf predicted_reverberation(const Spectra& along, const Spectra& across, Eigen::Index lane) {
    constexpr Eigen::Index first_lag = 3;
    constexpr Eigen::Index lags = 12;
    const Eigen::Index frames = along.rows();
    Eigen::MatrixXcf earlier = Eigen::MatrixXcf::Zero(frames, 2 * lags);
    for (Eigen::Index j = 0; j < 2 * lags; ++j) {
        const Eigen::Index count = std::max<Eigen::Index>(frames - first_lag - j / 2, 0);
        earlier.col(j).tail(count) = (j % 2 == 0 ? along : across).col(lane).head(count);
    }
    const Eigen::Index first = std::clamp<Eigen::Index>(lane - 1, 0, lane_count - 3);
    const Eigen::ArrayXf neighbours = along.middleCols(first, 3).abs2().rowwise().mean();
    const Eigen::VectorXcf weights = (neighbours + 1e-3F * neighbours.mean() + tiny).rsqrt().cast<Complex>();
    const Eigen::MatrixXcf weighed = weights.asDiagonal() * earlier;
    Eigen::MatrixXcf normal = Eigen::MatrixXcf::Zero(2 * lags, 2 * lags);
    normal.selfadjointView<Eigen::Lower>().rankUpdate(weighed.adjoint());
    normal.diagonal() = normal.diagonal().array() * 1.03F + 1e-4F;
    const Eigen::VectorXcf known = weighed.adjoint() * weights.cwiseProduct(along.col(lane).matrix());
    // In doubles, since Eigen 3.4 solves for complex floats by a misaligned load.
    using Wide = std::complex<double>;
    return earlier * normal.cast<Wide>().llt().solve(known.cast<Wide>()).cast<Complex>().eval();
}

std::array<Spectra, 2> reverberation_in(const std::array<Spectra, 2>& sound, const Tails& tails,
                                        bool predicts) {
    const auto& [along, across] = sound;
    const Powers direct = pooled<Powers>(along.abs2(), 1) + tiny;
    const auto [tail, width] = tail_and_width(direct, across.abs2(), tails);
    const Spectra wet_across = across * (tail / (tail + 0.5F * width + tiny));

    // With closely spaced microphones, reverberation is coherent, and stronger along the axis than across it.
    // The ratio is measured where the sound decays.
    const Powers past = recent_past(direct, 0.8F);
    const Powers decaying = (direct < 0.3F * past).cast<float>() * past.rsqrt();
    const Powers coherence =
        (pooled_sums(decaying * direct) / pooled_sums(decaying * across.abs2())).max(1).min(10);

    Spectra wet = Spectra::Zero(along.rows(), lane_count);
    for (Eigen::Index lane = 0; predicts && lane < lane_count; ++lane)
        wet.col(lane) = predicted_reverberation(along, across, lane);
    // A held note is predictable too. So the prediction is limited by the level of reverberation measured
    // across the axis.
    const Powers limit = 0.35F * coherence * pooled_sums(wet_across.abs2()) / pooled_sums(wet.abs2());
    wet.rowwise() *= limit.min(1).cast<Complex>().row(0);
    wet += (along - wet) * (0.3F * (tail.rowwise() * coherence.sqrt().row(0)) / direct).min(0.8F);
    return {wet, wet_across};
}

void keep_reverberation(std::span<StereoBand> frames, const Tails& tails, bool predicts) {
    Spectra left(frames.size(), lane_count);
    Spectra right = left;
    for (Eigen::Index t = 0; t < left.rows(); ++t)
        for (Eigen::Index i = 0; i < lane_count; ++i) {
            left(t, i) = {frames[t].left_re[i], frames[t].left_im[i]};
            right(t, i) = {frames[t].right_re[i], frames[t].right_im[i]};
        }
    const Axes axes(left, right);
    const auto [along, across] = reverberation_in(axes.turned(left, right), tails, predicts);
    const auto [wet_left, wet_right] = axes.turned(along, across);
    for (Eigen::Index t = 0; t < left.rows(); ++t)
        for (Eigen::Index i = 0; i < lane_count; ++i) {
            frames[t].left_re[i] = wet_left(t, i).real();
            frames[t].left_im[i] = wet_left(t, i).imag();
            frames[t].right_re[i] = wet_right(t, i).real();
            frames[t].right_im[i] = wet_right(t, i).imag();
        }
}

} // namespace

Separator::Blocking AmbienceSeparator::blocking(Frames recording_length) const {
    const std::size_t window = standard_window(rate_);
    return {.length = even_block_length(recording_length, 128 * window, 4 * window),
            .fade = 4 * window,
            .before = 8 * window,
            .after = window,
            .parallel_inside = true};
}

Stems AmbienceSeparator::split(const Excerpt& excerpt, const Progress& /*progress*/) const {
    const std::size_t window = standard_window(rate_) / 2;
    const float level = level_of(excerpt.sound);
    Table<StereoBand> bands = spectrogram_of(without_cues(excerpt.sound, cues_, rate_), window, level);
    const std::vector<Tails> tails = tails_by_band(1, window, rate_, 0.05F);
    parallel_for(bands.rows(), [&](std::size_t band) {
        const double lowest_hz = static_cast<double>(band * band_width * rate_) / static_cast<double>(window);
        keep_reverberation(bands[band], tails[band], lowest_hz < highest_predicted_hz);
    });
    Buffer wet(2, excerpt.sound.frames());
    BandTransform transform(window, level);
    for (std::size_t frame = 0; frame < bands.columns(); ++frame)
        transform.add_to(wet, frame, bands, frame);
    Stems stems{excerpt.sound, with_cues(std::move(wet), cues_, rate_)};
    add_scaled(stems[1].samples(), -1, stems[0].samples());
    return stems;
}

} // namespace acousma
