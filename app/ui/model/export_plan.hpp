#pragma once

// What the choices of the export dialog come to.

#include "app/formats/settings.hpp"
#include "app/tasks/delivering.hpp"

namespace acousma {

struct ExportFormat {
    const char* name;
    const char* ending; ///< empty for a folder
    bool has_bits = false;
    std::optional<Codec> video_codec{};
};

std::span<const ExportFormat> export_formats();

/// The one of that name; WAV if there is none.
const ExportFormat& export_format_named(std::string_view name);

/// `current` if a file of it has this ending, or else the first that does. Null if none does.
const ExportFormat* export_format_for(const std::filesystem::path& file, const ExportFormat& current);

/// What a mix can be made for.
struct ExportTarget {
    std::string name;
    std::optional<Playback> playback; ///< nothing for objects
};

/// The playback that is `heard` comes first, and lends the others its panner and its head.
std::vector<ExportTarget> export_targets(const Playback& heard, std::span<const Layout> own_layouts);

/// `picture` is used if the format is a video's.
RenderSettings render_settings_for(const ExportChoices& choices, const ExportTarget& target,
                                   const std::optional<Picture>& picture);

/// What the user is told afterwards.
std::string export_message(const std::filesystem::path& file, const RenderReport& report);

} // namespace acousma
