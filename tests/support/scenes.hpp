#pragma once

#include "app/engine/player.hpp"
#include "app/formats/scene_storage.hpp"
#include "spatial/head/hrtf.hpp"
#include "tests/support/signals.hpp"

namespace acousma::test {

Source source_of(Buffer samples, Position position = {}, int sample_rate = rate);
Scene scene_of(std::vector<Source> sources);

/// These samples as an asset that is not known to sound like any other.
Asset another_stem(Buffer samples);

/// With its sounds.
Scene opened_scene(const std::filesystem::path& file, const Progress& progress = {},
                   const Relocations& relocations = {});

/// A programme whose scene can be changed in place.
struct EditedProgramme {
    Scene scene;
    Playback playback{};
    std::optional<TimeRange> loop{};
    std::optional<std::size_t> identified{};

    operator Programme() const { return {scene, playback, loop, identified}; }
};

std::shared_ptr<const Hrtf> kemar();

/// KEMAR's own responses at a measured azimuth, at 44.1 kHz.
const Buffer& kemar_response(Degrees azimuth);

Playback on_headphones();
Playback on_preset(std::string_view name, PanningLaw law = PanningLaw::vbap);

/// Through `export_mix`.
Buffer rendered(const Scene& scene, const Playback& playback);

/// Plays the part of a device: takes `frames` from a player in portions, slowly enough for its feeder.
Buffer pull(Player& player, std::size_t channels, std::size_t frames, std::size_t portion = 256);

/// Runs a paused player until it has taken up its programme and filled its ring.
void settle(Player& player, std::size_t channels);

} // namespace acousma::test
