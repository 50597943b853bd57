#include "app/ui/views/timeline_picture.hpp"

#include "app/ui/shell/theme.hpp"
#include "audio/core/samples.hpp"

#include <array>

namespace acousma {
namespace {

constexpr std::size_t width = Overview::columns;

/// What a layer has in one column of the picture.
struct LayerColumn {
    const TimelineLayer& layer;
    std::size_t x;
    TimeRange in_asset;
    float gain; ///< with its fades

    float level() const { return gain * layer.overview->level(in_asset.start, in_asset.end); }
};

void for_each_column(std::span<const TimelineLayer> layers, TimeRange shown,
                     const std::function<void(const LayerColumn&)>& use) {
    const Seconds step = shown.length() * (1.0 / width);
    const auto column_at = [&](Seconds time) {
        return static_cast<std::size_t>(std::clamp<double>(std::ceil((time - shown.start) / step), 0, width));
    };
    for (const TimelineLayer& layer : layers)
        for (std::size_t x = column_at(layer.region.start); x < column_at(layer.region.end()); ++x) {
            const Seconds time = shown.start + step * static_cast<double>(x);
            if (const Seconds own = layer.region.asset_time(time); own < layer.overview->duration)
                use({layer,
                     x,
                     {own, own + step},
                     layer.gain * static_cast<float>(layer.region.fade_at(time))});
        }
}

} // namespace

std::vector<ImU32> waveform_picture(std::span<const TimelineLayer> layers, TimeRange shown) {
    constexpr std::size_t height = 192;
    std::vector<float> totals(width);
    for_each_column(layers, shown, [&](const LayerColumn& here) { totals[here.x] += here.level(); });
    const float scale = 0.96F * height / std::max(peak(totals), 1e-6F);
    std::vector<ImU32> pixels(width * height);
    std::vector<float> filled(width);
    for_each_column(layers, shown, [&](const LayerColumn& here) {
        const std::size_t x = here.x;
        const float top = (height - scale * totals[x]) / 2 + filled[x];
        const float thickness = scale * here.level();
        for (long y = std::lround(top); y < std::lround(top + thickness); ++y)
            pixels[y * width + x] = faded(here.layer.colour, 0.85F);
        filled[x] += thickness;
    });
    return pixels;
}

std::vector<ImU32> spectrogram_picture(std::span<const TimelineLayer> layers, TimeRange shown) {
    constexpr std::size_t height = Overview::rows;
    constexpr float range_db = 60;
    std::vector<std::array<float, 3>> hues(width * height);
    std::vector<float> totals(width * height);
    for_each_column(layers, shown, [&](const LayerColumn& here) {
        const auto& [layer, x, in_asset, gain] = here;
        const std::size_t column =
            std::min(static_cast<std::size_t>(
                         width * ((in_asset.start + in_asset.length() * 0.5) / layer.overview->duration)),
                     width - 1);
        const ImVec4 hue = ImGui::ColorConvertU32ToFloat4(layer.colour);
        for (std::size_t row = 0; row < height; ++row) {
            const float power = square(gain) * layer.overview->powers[column * height + row];
            const std::size_t pixel = (height - 1 - row) * width + x;
            hues[pixel] = {hues[pixel][0] + power * hue.x, hues[pixel][1] + power * hue.y,
                           hues[pixel][2] + power * hue.z};
            totals[pixel] += power;
        }
    });
    const float loudest = std::max(peak(totals), 1e-12F);
    std::vector<ImU32> pixels(width * height);
    for (std::size_t pixel = 0; pixel < pixels.size(); ++pixel) {
        const float total = totals[pixel] + 1e-20F;
        const float brightness = std::max(0.0F, 1.1F + 10 * std::log10(total / loudest) / range_db);
        pixels[pixel] = ImGui::ColorConvertFloat4ToU32(
            {hues[pixel][0] / total, hues[pixel][1] / total, hues[pixel][2] / total, square(brightness)});
    }
    return pixels;
}

} // namespace acousma
