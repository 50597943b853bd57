#include "analysis/separation/nmf.hpp"

#include "audio/core/parallel.hpp"
#include "audio/core/samples.hpp"
#include "audio/core/vectorised.hpp"

#include <algorithm>
#include <random>

namespace acousma {
namespace {

constexpr std::size_t tile_frames = 32;

/// Bands are dealt to this many groups, each with its own sums. A fixed number, so that the order of
/// additions, and with it the result, does not depend on the thread count.
constexpr std::size_t band_groups = 4;

/// Both factors are updated at once from the same gradients, so each takes the square root of the full step.
ACOUSMA_VECTORISED void take_step(std::span<const float> up, std::span<const float> down,
                                  std::span<float> factors) {
    for (std::size_t i = 0; i < factors.size(); ++i)
        factors[i] = std::max(factors[i] * std::sqrt((up[i] + 1e-20F) / (down[i] + 1e-20F)), 1e-10F);
}

/// From [component][lane] to [lane][component].
void transpose(std::span<const Lanes> spectra, std::span<float> to) {
    const std::size_t components = spectra.size();
    for (std::size_t n = 0; n < components; n += 4)
        for (std::size_t i = 0; i < band_width; ++i)
            std::ranges::copy(
                std::array{spectra[n][i], spectra[n + 1][i], spectra[n + 2][i], spectra[n + 3][i]},
                &to[i * components + n]);
}

} // namespace

SourceNmf::SourceNmf(const Size& size, unsigned seed)
    : size_(size), padded_frames_((size.frames + tile_frames - 1) / tile_frames * tile_frames),
      spectra_(size.bands, Table<Lanes>(size.sources, size.components)),
      activations_(size.sources * padded_frames_ * size.components) {
    std::minstd_rand random(seed);
    const auto draw = [&] { return 0.1F + static_cast<float>(random() % 1024) / 1024; };
    for (Table<Lanes>& band : spectra_)
        for (Lanes& spectrum : band.cells())
            std::ranges::generate(spectrum, draw);
    std::ranges::generate(activations_, draw);
}

void SourceNmf::step(const TileWork& gradients, std::size_t bands) {
    std::array<Floats, band_groups> up;
    std::array<Floats, band_groups> down;
    parallel_for(std::clamp<std::size_t>(bands, 1, band_groups), [&](std::size_t group) {
        up[group].resize(activations_.size());
        down[group].resize(activations_.size());
        for (std::size_t band = group; band < bands; band += band_groups)
            step_band(band, gradients, up[group], down[group]);
    });
    for (std::size_t group = 1; group < std::min(bands, band_groups); ++group) {
        add_scaled(up[group], 1, up[0]);
        add_scaled(down[group], 1, down[0]);
    }
    take_step(up[0], down[0], activations_);
}

void SourceNmf::double_hop() {
    resample((size_.frames + 1) / 2, 4);
}

void SourceNmf::halve_hop(std::size_t frames) {
    resample(frames, 1);
}

/// `step` is the new hop, in halves of the old one.
void SourceNmf::resample(std::size_t frames, std::size_t step) {
    const std::size_t padded = rounded_up(frames, tile_frames);
    Floats resampled(size_.sources * padded * size_.components);
    for (std::size_t k = 0; k < size_.sources; ++k)
        for (std::size_t t = 0; t < padded; ++t)
            for (const std::size_t old : {step * t / 2, (step * t + 1) / 2})
                add_scaled(
                    {&activations_[activation_index(k, std::min(old, size_.frames - 1))], size_.components},
                    0.5F, {&resampled[(k * padded + t) * size_.components], size_.components});
    activations_ = std::move(resampled);
    size_.frames = frames;
    padded_frames_ = padded;
}

void SourceNmf::predict(const TileWork& use) const {
    parallel_for(size_.bands, [&](std::size_t band) {
        Tile tile = blank_tile(band);
        for (std::size_t frame = 0; frame < size_.frames; frame += tile_frames) {
            fill_powers(tile, frame);
            use(tile);
        }
    });
}

SourceNmf::Tile SourceNmf::blank_tile(std::size_t band) const {
    const auto blank = [&] { return Table<Lanes>(tile_frames, size_.sources); };
    return {band, 0, 0, blank(), blank(), blank()};
}

void SourceNmf::fill_powers(Tile& tile, std::size_t first_frame) const {
    tile.first_frame = first_frame;
    tile.frames = std::min(tile_frames, size_.frames - first_frame);
    for (std::size_t k = 0; k < size_.sources; ++k)
        multiply({&activations_[activation_index(k, first_frame)], size_.components},
                 {spectra_[tile.band][k][0].data(), band_width},
                 {tile.powers[0][k].data(), size_.sources * band_width},
                 {tile_frames, size_.components, band_width}, false);
}

void SourceNmf::step_band(std::size_t band, const TileWork& gradients, Floats& time_up, Floats& time_down) {
    const std::size_t components = size_.components;
    Table<Lanes>& spectra = spectra_[band];
    Table<float> transposed(size_.sources,
                            band_width * components); // [source][lane * components + component]
    for (std::size_t k = 0; k < size_.sources; ++k)
        transpose(spectra[k], transposed[k]);

    Tile tile = blank_tile(band);
    Table<Lanes> spectrum_up(size_.sources, components);
    Table<Lanes> spectrum_down(size_.sources, components);
    const auto add_gradients = [&](const Table<Lanes>& gradient, Table<Lanes>& for_spectra,
                                   Floats& for_activations) {
        for (std::size_t k = 0; k < size_.sources; ++k) {
            const std::size_t at = activation_index(k, tile.first_frame);
            const MatrixView<const float> of_source{gradient[0][k].data(), size_.sources * band_width};
            multiply({&activations_[at], 1, components}, of_source, {for_spectra[k][0].data(), band_width},
                     {components, tile.frames, band_width}, true);
            multiply(of_source, {transposed[k].data(), components}, {&for_activations[at], components},
                     {tile_frames, band_width, components}, true); // what lands in the padding is never used
        }
    };
    for (std::size_t frame = 0; frame < size_.frames; frame += tile_frames) {
        fill_powers(tile, frame);
        gradients(tile);
        add_gradients(tile.up, spectrum_up, time_up);
        add_gradients(tile.down, spectrum_down, time_down);
    }
    for (std::size_t cell = 0; cell < spectra.cells().size(); ++cell)
        take_step(spectrum_up.cells()[cell], spectrum_down.cells()[cell], spectra.cells()[cell]);
}

std::size_t SourceNmf::activation_index(std::size_t source, std::size_t frame) const {
    return (source * padded_frames_ + frame) * size_.components;
}

} // namespace acousma
