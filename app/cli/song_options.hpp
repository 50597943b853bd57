#pragma once

// What `play` and `render` do alike with the songs that they are given.

#include "app/formats/mix_file.hpp"
#include "app/formats/settings.hpp"
#include "app/tasks/model_choice.hpp"
#include "app/tasks/opening.hpp"
#include "spatial/render/rig.hpp"

namespace acousma {

struct SongOptions {
    std::vector<std::filesystem::path> inputs;
    std::optional<std::size_t> track;
    std::string mix; ///< a file, or the name of a mix that the window has kept; empty for none
    bool upmix = false;
    std::string channels; ///< of a multichannel piece; empty for what its file says
    ReplayGain replay_gain = ReplayGain::off;
    ModelChoice model;
};

/// The window's, or else the defaults: a fault in them is the window's to report.
Settings window_settings();

/// The options, checked and with their files read.
class ChosenSongs {
public:
    /// Throws `Error`.
    ChosenSongs(const SongOptions& options, const std::optional<Playback>& playback);

    /// Playlists and albums have given way to their songs.
    std::vector<std::filesystem::path> files;
    OpenOptions opening;

    /// Applies the mix and the ReplayGain. If `needs_final_stems`, that takes long work.
    void mix_into(Scene& scene, const Progress& progress = {}) const;
    bool needs_final_stems() const noexcept { return mix_.ambience; }

    /// Warns of what will not be heard as the scene has it, with so many inputs open.
    static void check_routing(const Scene& scene, const Playback& playback, std::size_t inputs = 0);

    /// For parts that have been found since.
    void mix_new_parts(Scene& scene, const Scene& before) const;

private:
    PartMix mix_;
    ReplayGain replay_gain_;
};

} // namespace acousma
