#include "analysis/separation/kernels.hpp"
#include "analysis/songs/tiled_convolution.hpp"
#include "analysis/songs/weight_matrix.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/signals.hpp"

#include <hwy/targets.h>

#include <random>

namespace acousma::test {
namespace {

/// Runs `check` with the kernels of each instruction set that this processor has, the scalar one too.
template <class Check>
void on_every_target(const Check& check) {
    for (const auto target : hwy::SupportedAndGeneratedTargets()) {
        hwy::SetSupportedTargetsForTest(target);
        INFO(hwy::TargetName(target));
        check();
    }
    hwy::SetSupportedTargetsForTest(0);
}

/// A random band, and the model's formulas for it in plain double precision.
struct RandomBand {
    using Pair = std::array<std::complex<double>, 2>;

    StereoBand mix{};
    std::array<CovarianceBand, 3> spatial{};
    std::array<Lanes, 3> powers{};

    RandomBand() {
        std::mt19937 random(1);
        std::uniform_real_distribution<float> draw(0.1F, 1);
        for (Lanes* lanes : {&mix.left_re, &mix.left_im, &mix.right_re, &mix.right_im, powers.data(),
                             &powers[1], &powers[2]})
            std::ranges::generate(*lanes, [&] { return draw(random); });
        for (CovarianceBand& band : spatial)
            for (std::size_t i = 0; i < band_width; ++i)
                band.set(
                    i,
                    Covariance::of(draw(random), std::polar(0.5F, 6 * draw(random))).with_diffuseness(0.02));
    }

    static Pair times(const Covariance& m, const Pair& x) {
        return {m.left * x[0] + m.cross * x[1], std::conj(m.cross) * x[0] + m.right * x[1]};
    }
    Covariance precision(std::size_t i) const {
        return (spatial[0].get(i) * powers[0][i] + spatial[1].get(i) * powers[1][i] +
                spatial[2].get(i) * powers[2][i])
            .inverse();
    }
    Pair y(std::size_t i) const {
        return times(precision(i), {{{mix.left_re[i], mix.left_im[i]}, {mix.right_re[i], mix.right_im[i]}}});
    }
    double up(std::size_t k, std::size_t i) const {
        const Pair ry = times(spatial[k].get(i), y(i));
        return (std::conj(y(i)[0]) * ry[0] + std::conj(y(i)[1]) * ry[1]).real();
    }
    double down(std::size_t k, std::size_t i) const {
        return trace_of_product(precision(i), spatial[k].get(i));
    }
};

layers::Activations random_plane(std::size_t frames, std::size_t rows, std::size_t width, unsigned seed) {
    layers::Activations plane(frames, rows, width);
    std::mt19937 random(seed);
    std::normal_distribution<float> draw;
    for (std::size_t t = 0; t < frames; ++t)
        std::ranges::generate(plane[t], [&] { return draw(random); });
    return plane;
}

/// Value `i` of frame `t`, by the definition.
double convolved(const layers::Activations& in, const layers::Matrix& kernel, std::size_t dilation,
                 std::size_t t, std::size_t i) {
    const std::size_t width = in.width();
    double sum = 0;
    for (std::size_t tap = 0; tap < 9; ++tap) {
        const std::size_t frame = t + tap / 3 * dilation - dilation;
        const std::size_t row = i / width + tap % 3 - 1;
        for (std::size_t c = 0; c < width && frame < in.frames() && row < in.rows(); ++c)
            sum += in[frame][row * width + c] * kernel.values[(tap * width + c) * width + i % width];
    }
    return sum;
}

} // namespace

TEST_CASE("a tiled convolution is the convolution, whether or not its tiles fit the frames") {
    constexpr std::size_t width = 16;
    constexpr std::size_t rows = 20;
    const auto dilation = GENERATE(as<std::size_t>{}, 1, 2, 4);
    const auto frames = GENERATE(as<std::size_t>{}, 3, 24);
    const layers::Activations in = random_plane(frames, rows, width, 1);
    const layers::Activations start = random_plane(frames, rows, width, 2);
    const layers::Activations weights = random_plane(1, 9 * width, width, 3);
    const layers::Matrix kernel{weights[0], width};
    const auto bias = start[0].first(width);
    on_every_target([&] {
        const layers::TiledConvolution convolution(kernel, dilation);
        const layers::Activations rectified = convolution.rectified(in, bias);
        layers::Activations added = start;
        convolution.add(in, added);
        double worst = 0;
        for (std::size_t t = 0; t < frames; ++t)
            for (std::size_t i = 0; i < rows * width; ++i) {
                const double expected = convolved(in, kernel, dilation, t, i);
                worst = std::max({worst, std::abs(added[t][i] - start[t][i] - expected),
                                  std::abs(rectified[t][i] - std::max(expected + bias[i % width], 0.0))});
            }
        CHECK(worst < 1e-3); // of values round 12
    });
}

TEST_CASE("a product in integers is within 50 dB of its definition, at any level and with the worst signs") {
    const auto inner = GENERATE(as<std::size_t>{}, 32, 256);
    const float level = GENERATE(1e-12F, 1e6F);
    Buffer left = noise(16, inner, 1, level);
    Buffer weights = noise(inner, 48, 2);
    for (std::size_t j = 0; j < inner; ++j) { // the largest sum that there can be, and a faint column
        left[3][j] = std::copysign(5 * level, weights[j][7]);
        weights[j][20] *= 1e-4F;
    }
    const Buffer start = noise(16, 48, 3, level * 1e-4F);
    on_every_target([&] {
        Buffer product = start;
        layers::WeightMatrix({weights.samples(), 48}, layers::Precision::automatic)
            .multiply(left.samples(), product.samples(), true);
        for (const std::size_t column : {0, 7, 20, 47}) {
            Buffer got_and_wanted(2, 16);
            for (std::size_t row = 0; row < 16; ++row) {
                double sum = start[row][column];
                for (std::size_t j = 0; j < inner; ++j)
                    sum += static_cast<double>(left[row][j]) * weights[j][column];
                got_and_wanted[0][row] = product[row][column] / level;
                got_and_wanted[1][row] = static_cast<float>(sum / level);
            }
            CHECK(snr_db(got_and_wanted[1], got_and_wanted[0]) > 50);
        }
    });
}

TEST_CASE("the model's kernels match their formulas on every instruction set") {
    const RandomBand band;
    const BandModel model{band.spatial, band.powers};
    on_every_target([&] {
        std::array<Lanes, 3> up{};
        std::array<Lanes, 3> down{};
        likelihood_gradients(band.mix, model, band.powers[0], up, down);
        std::array<Lanes, 3> fitted = band.powers;
        fit_powers(band.mix, band.spatial, band.powers, 0, 1, fitted);
        std::array<StereoBand, 2> images{};
        wiener_images(band.mix, model, 1, images);
        std::array<CovarianceBand, 3> spatial_up{};
        std::array<CovarianceBand, 3> spatial_down{};
        add_spatial_gradients(band.mix, model, spatial_up, spatial_down);
        std::array<Lanes, 3> towards{};
        std::array<Lanes, 3> away{};
        divergence_gradients(fitted, band.powers, towards, away);

        double worst = 0;
        const auto compare = [&](std::complex<double> got, std::complex<double> wanted) {
            worst = std::max(worst, std::abs(got / wanted - 1.0));
        };
        for (std::size_t i = 0; i < band_width; ++i) {
            const double v = band.powers[2][i];
            compare(up[2][i], band.powers[0][i] * band.up(2, i));
            compare(down[2][i], band.powers[0][i] * band.down(2, i));
            compare(fitted[2][i], v * std::sqrt(band.up(2, i) / band.down(2, i)));
            compare({images[1].right_re[i], images[1].right_im[i]},
                    v * RandomBand::times(band.spatial[2].get(i), band.y(i))[1]);
            compare(spatial_up[2].get(i).cross, v * band.y(i)[0] * std::conj(band.y(i)[1]));
            compare(spatial_down[2].get(i).cross, v * band.precision(i).cross);
            compare(towards[2][i], fitted[2][i] * std::pow(v, -1.5));
            compare(away[2][i], std::pow(v, -0.5));
        }
        CHECK(worst < 1e-3); // the kernels add 1e-6 to a diagonal whose smaller eigenvalue is 0.02
    });
}

TEST_CASE("the matrix product matches its definition on every instruction set") {
    const Buffer a = noise(5, 16, 1); // read transposed
    const Buffer b = noise(5, 32, 2);
    Buffer wanted = noise(16, 32, 3);
    for (std::size_t row = 0; row < 16; ++row)
        for (std::size_t column = 0; column < 32; ++column)
            for (std::size_t j = 0; j < 5; ++j)
                wanted[row][column] += a[j][row] * b[j][column];
    on_every_target([&] {
        Buffer product = noise(16, 32, 3);
        multiply({a[0].data(), 1, 16}, {b[0].data(), 32}, {product[0].data(), 32}, {16, 5, 32}, true);
        CHECK(snr_db(wanted.samples(), product.samples()) > 120);
    });
}

} // namespace acousma::test
