#pragma once

#include "spatial/render/rig.hpp"

#include <filesystem>

namespace acousma {

/// What the window remembers between runs, in the user's XDG configuration folder.
/// Live input and remote control are left out on purpose: they start only when asked for.
struct Settings {
    std::string device;             ///< by name; empty for the default
    std::optional<Seconds> latency; ///< nothing to have it chosen
    std::optional<Layout> layout;   ///< to start with; nothing for headphones
    PanningLaw law = PanningLaw::vbap;
    bool preview = false;
    std::string hrtf;                      ///< as `hrtf_named` takes it
    std::optional<std::string> song_model; ///< as `--model` takes it; nothing until one has been offered
    std::vector<std::string> recent_files;

    void remember(const std::filesystem::path& file);

    static std::filesystem::path layouts_folder();

    /// The defaults if none were saved. Throws `Error` if they are damaged.
    static Settings load();
    void save() const;
};

} // namespace acousma
