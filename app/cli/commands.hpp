#pragma once

// The commands, with their options as the user gave them. Each throws `Error` if its job fails.

#include "app/cli/song_options.hpp"
#include "app/tasks/exporting.hpp"
#include "app/tasks/model_choice.hpp"
#include "app/tasks/separating.hpp"
#include "audio/files/sound_writer.hpp"
#include "spatial/render/rig.hpp"

namespace acousma {

struct PlaybackOptions {
    std::string layout; ///< empty for the scene's own, or else headphones
    PanningLaw law = PanningLaw::vbap;
    std::string hrtf; ///< a SOFA file, "parametric", or empty for the default
    bool preview = false;
    bool no_equaliser = false;
    bool no_own_ears = false;
    std::optional<Seconds> room_decay; ///< 0 for no room; these two override the scene's
    std::optional<double> room_level_db;
};

struct SeparateOptions {
    std::vector<std::filesystem::path> inputs; ///< files, folders, or "-"
    std::filesystem::path folder;
    SeparationRequest request;
    ModelChoice model;
};
void run_separate(const SeparateOptions& options);

struct RenderOptions {
    SongOptions songs;
    std::filesystem::path output;
    std::filesystem::path video; ///< whose picture to copy, if not the input's
    PlaybackOptions playback;
    RenderSettings settings;
    std::optional<double> lufs;
};
void run_render(const RenderOptions& given);

struct PlayOptions {
    SongOptions songs; ///< with no inputs for live input
    std::string device;
    std::optional<std::string> live_device;
    std::optional<std::string> osc;
    std::optional<Seconds> latency;
    PlaybackOptions playback;
    bool loop = false;
    bool stream = false; ///< a live input is split into parts, and not directions

    std::size_t inputs = 0; ///< played as they are, from `live_device` or else `device`
    bool follow_transport = false;
    std::string midi;
    std::optional<bool> osc_distance_in_metres; ///< by default as the window has it
    double master_db = 0;
    std::filesystem::path record; ///< the scene to keep the performance in
    bool speaker_test = false;
};
void run_play(const PlayOptions& options);

struct DevicesOptions {
    bool midi = false;
};
void run_devices(const DevicesOptions& options);

struct LayoutOptions {
    std::string layout;
    std::filesystem::path output; ///< empty to print it
    bool iem = false;
};
void run_layout(const LayoutOptions& options);

Playback playback_from(const PlaybackOptions& options, const std::optional<Layout>& scenes_layout);

/// The same if the options name a layout, so that a mistake in them is found before any work is done.
std::optional<Playback> chosen_playback(const PlaybackOptions& options);

VirtualRoom room_from(const PlaybackOptions& options, VirtualRoom scenes_room);

} // namespace acousma
