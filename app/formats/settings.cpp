#include "app/formats/settings.hpp"

#include "app/formats/layout_file.hpp"
#include "app/formats/layout_formats.hpp"
#include "app/scene/source.hpp"
#include "audio/devices/stream.hpp"
#include "audio/files/open_sound.hpp"
#include "audio/files/pending_file.hpp"
#include "audio/files/spool.hpp"

namespace acousma {
namespace fs = std::filesystem;
namespace {

constexpr std::size_t format_version = 1;

std::vector<std::string> replay_gain_words() {
    return {"off", "track", "album"};
}

ExportChoices read_export_choices(JsonReader json) {
    return {json.text("folder").value_or(""),
            json.text("format").value_or(""),
            json.text("layout").value_or(""),
            json.whole_number("rate", 0, highest_rate).value_or(0),
            json.whole_number("bits", 0, 32).value_or(0),
            json.number("lufs", -60, 0).value_or(0)};
}

JsonWriter export_choices_json(const ExportChoices& choices) {
    JsonWriter json;
    json.text("folder", choices.folder)
        .text("format", choices.format)
        .text("layout", choices.layout)
        .number("rate", static_cast<double>(choices.rate))
        .number("bits", static_cast<double>(choices.bits))
        .number("lufs", choices.lufs);
    return json;
}

} // namespace

void Settings::remember(const fs::path& file) {
    constexpr std::size_t most = 10;
    const std::string name = fs::absolute(file).lexically_normal().string();
    std::erase(recent_files, name);
    recent_files.insert(recent_files.begin(), name);
    recent_files.resize(std::min(recent_files.size(), most));
}

fs::path Settings::folder() {
    return xdg_folder("XDG_CONFIG_HOME", ".config");
}

SettingsFile load_settings() {
    Settings settings;
    if (std::error_code ignored; !fs::exists(Settings::folder() / "settings.json", ignored))
        return {};
    JsonReader json = JsonReader::open(Settings::folder() / "settings.json");
    json.check_version(format_version);
    settings.device = json.text("device").value_or("");
    if (const auto milliseconds =
            json.number("latency_ms", 1000 * shortest_latency.value, 1000 * longest_latency.value))
        settings.latency = Seconds{*milliseconds / 1000};
    std::optional<Layout> layout = layout_named(json.text("layout").value_or("headphones"));
    if (layout)
        read_roles(json, *layout);
    const std::string panner =
        json.text("panner").value_or(json.flag("transaural").value_or(false) ? "transaural" : "");
    if (const auto kind = std::ranges::find(panner_kinds(), panner, &PannerKind::name);
        kind != panner_kinds().end())
        settings.law = static_cast<PanningLaw>(kind - panner_kinds().begin());
    settings.preview = json.flag("preview").value_or(false);
    settings.hrtf = json.text("hrtf").value_or("");
    settings.song_model = json.text("song_model");
    settings.recent_files = json.texts("recent_files");
    settings.replay_gain =
        static_cast<ReplayGain>(json.choice("replay_gain", replay_gain_words()).value_or(0));
    settings.stem_cache_gb = json.number("stem_cache_gb", 0, 1e6).value_or(settings.stem_cache_gb);
    settings.take_input = json.text("take_input").value_or("");
    settings.hall_gain = {json.number("hall_gain_db", faintest_fader.value, 0).value_or(0)};
    settings.midi_port = json.text("midi_port").value_or("");
    settings.osc_distance_in_metres = json.flag("osc_distance_in_metres").value_or(true);
    if (const std::optional<JsonReader> exporting = json.object("export"))
        settings.exporting = read_export_choices(*exporting);
    return {settings, layout};
}

void save_settings(const Settings& settings, const std::optional<Layout>& layout) {
    const PendingFolder made(Settings::folder());
    JsonWriter json;
    json.number("version", format_version).text("device", settings.device);
    if (settings.latency)
        json.number("latency_ms", 1000 * settings.latency->value);
    if (settings.song_model)
        json.text("song_model", *settings.song_model);
    std::string layout_name = layout ? layout->name : "headphones";
    if (layout && layout != preset_layout(layout->name)) {
        layout_name = (Settings::folder() / "layout.json").string();
        write_text_file(layout_name, own_layout_json(*layout, true).str());
    }
    json.text("layout", layout_name)
        .text("panner", kind_of(settings.law).name)
        .flag("preview", settings.preview)
        .text("hrtf", settings.hrtf)
        .text("take_input", settings.take_input)
        .number("hall_gain_db", settings.hall_gain.value)
        .text("midi_port", settings.midi_port)
        .flag("osc_distance_in_metres", settings.osc_distance_in_metres)
        .text("replay_gain", replay_gain_words()[static_cast<std::size_t>(settings.replay_gain)])
        .number("stem_cache_gb", settings.stem_cache_gb)
        .object("export", export_choices_json(settings.exporting))
        .texts("recent_files", settings.recent_files);
    write_text_file(Settings::folder() / "settings.json", json.str());
}

} // namespace acousma
