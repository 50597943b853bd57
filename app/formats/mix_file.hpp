#pragma once

#include "app/formats/scene_storage.hpp"

namespace acousma {

/// Controls by part, which fit any song. It holds only those that have been set, as the JSON objects of its
/// file, so it has whatever keys a scene and a source have.
struct PartMix {
    std::string scene_keys{};
    bool ambience = false;                      ///< the room is taken off the sources
    std::map<std::string, std::string> parts{}; ///< by a part's word, or "ambience"

    friend bool operator==(const PartMix&, const PartMix&) = default;
};

/// Keys that mean nothing get a notice. Throws `Error`.
PartMix load_mix(const std::filesystem::path& file, Notices& notices);
void save_mix(const PartMix& mix, const std::filesystem::path& file);

/// The scene's own mix. It has an entry, which may be empty, for each part that the scene has.
PartMix mix_of(const Scene& scene);

PartMix with_upmix(PartMix mix);

// These are operations.

/// Sets what the mix holds, and leaves the rest. Where a part has several sources, they all get its controls,
/// and keep their angles to one another. A recording without parts gets only the scene's keys.
void apply_mix(Scene& scene, const PartMix& mix);

/// The same for one entry of `PartMix::parts`.
void apply_to_part(Scene& scene, const std::string& part, const std::string& keys);

/// Puts back all that `mix_of` would find, but for the ambience.
void clear_mix(Scene& scene);

} // namespace acousma
