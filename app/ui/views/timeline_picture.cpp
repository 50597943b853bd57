#include "app/ui/views/timeline_picture.hpp"

#include "app/ui/shell/theme.hpp"
#include "audio/core/samples.hpp"

#include <array>

namespace acousma {
namespace {

constexpr std::size_t width = Overview::columns;

/// Calls `use(layer, its own time, the length of a column, column of the picture)` wherever a layer has
/// sound.
template <class Use>
void for_each_column(std::span<const TimelineLayer> layers, Seconds span, const Use& use) {
    const Seconds step = span * (1.0 / width);
    for (const TimelineLayer& layer : layers)
        for (std::size_t x = 0; x < width; ++x)
            if (const Seconds time = step * static_cast<double>(x) - layer.start;
                time >= Seconds{0} && time < layer.overview->duration)
                use(layer, time, step, x);
}

} // namespace

std::vector<ImU32> waveform_picture(std::span<const TimelineLayer> layers, Seconds span) {
    constexpr std::size_t height = 192;
    std::vector<float> totals(width);
    for_each_column(layers, span, [&](const TimelineLayer& layer, Seconds time, Seconds step, std::size_t x) {
        totals[x] += layer.gain * layer.overview->level(time, time + step);
    });
    const float scale = 0.96F * height / std::max(peak(totals), 1e-6F);
    std::vector<ImU32> pixels(width * height);
    std::vector<float> filled(width);
    for_each_column(layers, span, [&](const TimelineLayer& layer, Seconds time, Seconds step, std::size_t x) {
        const float top = (height - scale * totals[x]) / 2 + filled[x];
        const float thickness = scale * layer.gain * layer.overview->level(time, time + step);
        for (long y = std::lround(top); y < std::lround(top + thickness); ++y)
            pixels[y * width + x] = faded(layer.colour, 0.85F);
        filled[x] += thickness;
    });
    return pixels;
}

std::vector<ImU32> spectrogram_picture(std::span<const TimelineLayer> layers, Seconds span) {
    constexpr std::size_t height = Overview::rows;
    constexpr float range_db = 60;
    std::vector<std::array<float, 3>> hues(width * height);
    std::vector<float> totals(width * height);
    for_each_column(layers, span, [&](const TimelineLayer& layer, Seconds time, Seconds step, std::size_t x) {
        const std::size_t column = std::min(
            static_cast<std::size_t>(width * ((time + step * 0.5) / layer.overview->duration)), width - 1);
        const ImVec4 hue = ImGui::ColorConvertU32ToFloat4(layer.colour);
        for (std::size_t row = 0; row < height; ++row) {
            const float power = square(layer.gain) * layer.overview->powers[column * height + row];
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
