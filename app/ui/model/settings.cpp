#include "app/ui/model/settings.hpp"

#include "app/formats/json.hpp"
#include "app/formats/layout_file.hpp"
#include "audio/devices/stream.hpp"
#include "audio/files/pending_file.hpp"
#include "audio/files/spool.hpp"

namespace acousma {
namespace fs = std::filesystem;
namespace {

constexpr std::size_t format_version = 1;

fs::path folder() {
    return xdg_folder("XDG_CONFIG_HOME", ".config");
}

} // namespace

void Settings::remember(const fs::path& file) {
    constexpr std::size_t most = 10;
    const std::string name = fs::absolute(file).lexically_normal().string();
    std::erase(recent_files, name);
    recent_files.insert(recent_files.begin(), name);
    recent_files.resize(std::min(recent_files.size(), most));
}

Settings Settings::load() {
    Settings settings;
    if (std::error_code ignored; !fs::exists(folder() / "settings.json", ignored))
        return settings;
    JsonReader json = JsonReader::open(folder() / "settings.json");
    json.check_version(format_version);
    settings.device = json.text("device").value_or("");
    if (const auto milliseconds =
            json.number("latency_ms", 1000 * shortest_latency.value, 1000 * longest_latency.value))
        settings.latency = Seconds{*milliseconds / 1000};
    settings.layout = layout_named(json.text("layout").value_or("headphones"));
    if (const auto preset = preset_layout(json.text("channels_as").value_or("")); preset && settings.layout)
        for (Speaker& speaker : settings.layout->speakers)
            if (speaker.channel <= preset->speakers.size())
                speaker.role = preset->speakers[speaker.channel - 1].role;
    settings.law = json.flag("transaural").value_or(false) ? PanningLaw::transaural : PanningLaw::vbap;
    settings.preview = json.flag("preview").value_or(false);
    settings.hrtf = json.text("hrtf").value_or("");
    settings.recent_files = json.texts("recent_files");
    return settings;
}

void Settings::save() const {
    const PendingFolder made(folder());
    JsonWriter json;
    json.number("version", format_version).text("device", device);
    if (latency)
        json.number("latency_ms", 1000 * latency->value);
    std::string layout_name = layout ? layout->name : "headphones";
    if (layout && layout != preset_layout(layout->name)) {
        layout_name = (folder() / "layout.json").string();
        write_text_file(layout_name, layout_text(*layout));
        // A layout's file has numbers only, but an edited preset must go on finding its loudspeakers by name.
        for (const Layout& preset : preset_layouts())
            if (!preset.channel_roles().empty() && preset.channel_roles() == layout->channel_roles())
                json.text("channels_as", preset.name);
    }
    json.text("layout", layout_name)
        .flag("transaural", law == PanningLaw::transaural)
        .flag("preview", preview)
        .text("hrtf", hrtf)
        .texts("recent_files", recent_files);
    write_text_file(folder() / "settings.json", json.str());
}

} // namespace acousma
