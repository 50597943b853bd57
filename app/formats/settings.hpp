#pragma once

#include "spatial/render/rig.hpp"

#include <filesystem>

#include "app/scene/tags.hpp"

namespace acousma {

/// What was last chosen for an export of the mix. Empty or 0 stands for the default.
struct ExportChoices {
    std::string folder;
    std::string format; ///< by its name in the dialog, as is the next
    std::string layout;
    std::size_t rate = 0;
    std::size_t bits = 0;
    double lufs = 0;

    friend bool operator==(const ExportChoices&, const ExportChoices&) = default;
};

/// What the window remembers between runs, in the user's XDG configuration folder.
/// Inputs and OSC are left out on purpose: they start only when asked for.
struct Settings {
    std::string device;             ///< by name; empty for the default
    std::optional<Seconds> latency; ///< nothing to have it chosen

    PanningLaw law = PanningLaw::vbap;
    bool preview = false;
    std::string hrtf;                      ///< as `hrtf_named` takes it
    std::optional<std::string> song_model; ///< as `--model` takes it; nothing until one has been offered
    std::vector<std::string> recent_files;
    ReplayGain replay_gain = ReplayGain::off;
    double stem_cache_gb = 20;
    ExportChoices exporting;
    std::string take_input; ///< the device to record from, by name; empty for the default

    Decibels hall_gain;    ///< of all that is played, after the limiter; never above 0
    std::string midi_port; ///< empty for none

    /// ADM-OSC's distances are metres that set the level, as in the first releases. A file of settings from
    /// one of those has it on.
    bool osc_distance_in_metres = false;

    friend bool operator==(const Settings&, const Settings&) = default;

    void remember(const std::filesystem::path& file);

    static std::filesystem::path folder();
    static std::filesystem::path layouts_folder() { return folder() / "layouts"; }
};

/// What the file of settings holds. While the window runs, the layout is the hall's.
struct SettingsFile {
    Settings settings;
    std::optional<Layout> layout; ///< nothing for headphones
};

/// The defaults if none were saved. Throws `Error` if they are damaged.
SettingsFile load_settings();
void save_settings(const Settings& settings, const std::optional<Layout>& layout);

} // namespace acousma
