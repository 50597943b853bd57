#pragma once

// What `play` and `render` do alike with the songs that they are given.

#include "app/formats/mix_file.hpp"
#include "app/tasks/model_choice.hpp"
#include "app/tasks/opening.hpp"

namespace acousma {

struct SongOptions {
    std::vector<std::filesystem::path> inputs;
    std::optional<std::size_t> track;
    std::string mix; ///< a file, or the name of a mix that the window has kept; empty for none
    bool upmix = false;
    ReplayGain replay_gain = ReplayGain::off;
    ModelChoice model;
};

/// The options, checked and with their files read.
class ChosenSongs {
public:
    /// Throws `Error`.
    explicit ChosenSongs(const SongOptions& options);

    /// Playlists and albums have given way to their songs.
    std::vector<std::filesystem::path> files;
    OpenOptions opening;

    /// Applies the mix and the ReplayGain. If `needs_final_stems`, that takes long work.
    void mix_into(Scene& scene, const Progress& progress = {}) const;
    bool needs_final_stems() const noexcept { return mix_.ambience; }

    /// For parts that have been found since.
    void mix_new_parts(Scene& scene, const Scene& before) const;

private:
    PartMix mix_;
    ReplayGain replay_gain_;
};

} // namespace acousma
