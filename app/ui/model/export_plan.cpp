#include "app/ui/model/export_plan.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

ExportTarget target_of(const Playback& playback) {
    if (playback.ambisonic_order > 0)
        return {fmt::format("Ambisonics of order {} (AmbiX, {} channels)", playback.ambisonic_order,
                            playback.channels()),
                playback};
    return {!playback.layout ? "Headphones"
                             : playback.layout->name + (playback.preview ? ", on headphones" : ""),
            playback};
}

} // namespace

std::span<const ExportFormat> export_formats() {
    static constexpr auto formats =
        std::to_array<ExportFormat>({{"WAV", ".wav", true},
                                     {"FLAC", ".flac", true},
                                     {"AIFF", ".aiff", true},
                                     {"MP3", ".mp3"},
                                     {"Opus", ".opus"},
                                     {"AAC", ".m4a"},
                                     {"AC-3", ".ac3"},
                                     {"E-AC-3", ".eac3"},
                                     {"A WAV file for each loudspeaker", "", true},
                                     {"Video: MKV with FLAC", ".mkv", false, Codec::flac},
                                     {"Video: MKV with AC-3", ".mkv", false, Codec::ac3},
                                     {"Video: MP4 with AAC", ".mp4", false, Codec::aac},
                                     {"Video: MP4 with E-AC-3", ".mp4", false, Codec::eac3}});
    return formats;
}

const ExportFormat& export_format_named(std::string_view name) {
    const auto found = std::ranges::find(export_formats(), name, &ExportFormat::name);
    return found == export_formats().end() ? export_formats().front() : *found;
}

const ExportFormat* export_format_for(const std::filesystem::path& file, const ExportFormat& current) {
    const std::string ending = extension_of(file) == ".aif" ? ".aiff" : extension_of(file);
    const auto found = std::ranges::find(export_formats(), ending, &ExportFormat::ending);
    if (ending == current.ending)
        return &current;
    return ending.empty() || found == export_formats().end() ? nullptr : &*found;
}

std::vector<ExportTarget> export_targets(const Playback& heard, std::span<const Layout> own_layouts) {
    std::vector<ExportTarget> targets{target_of(heard)};
    const auto offer = [&](const std::optional<Layout>& layout, std::size_t ambisonic_order) {
        if (const Playback offered{layout, heard.law, false, heard.hrtf, ambisonic_order}; offered != heard)
            targets.push_back(target_of(offered));
    };
    offer(std::nullopt, 0);
    for (const std::span<const Layout> layouts : {std::span(preset_layouts()), own_layouts})
        for (const Layout& layout : layouts)
            offer(layout, 0);
    targets.push_back({"Objects (ADM)", std::nullopt});
    for (std::size_t order = 1; order <= highest_ambisonic_order; ++order)
        offer(std::nullopt, order);
    return targets;
}

RenderSettings render_settings_for(const ExportChoices& choices, const ExportTarget& target,
                                   const std::optional<Picture>& picture) {
    const ExportFormat& format = export_format_named(choices.format);
    RenderSettings settings{{.split = *format.ending == '\0', .codec = format.video_codec}};
    if (format.video_codec)
        settings.delivery.picture = picture;
    if (choices.rate >= 8000)
        settings.delivery.rate = static_cast<int>(choices.rate);
    if (format.has_bits && choices.bits > 0)
        settings.delivery.samples = choices.bits == 16   ? SampleFormat::int16
                                    : choices.bits == 24 ? SampleFormat::int24
                                                         : SampleFormat::float32;
    if (choices.lufs < 0 && target.playback)
        settings.loudness = Decibels{choices.lufs};
    return settings;
}

std::string export_message(const std::filesystem::path& file, const RenderReport& report) {
    std::string message = fmt::format("Exported {} channels to {}: {}", report.channels, file.string(),
                                      loudness_text(report.loudness));
    if (report.limiting > Decibels{0})
        message += fmt::format(", limited by up to {:.1f} dB", report.limiting.value);
    for (const std::string& notice : report.notices)
        message += "; " + notice;
    return message;
}

} // namespace acousma
