#pragma once

#include "app/formats/scene_storage.hpp"

namespace acousma {

/// Tells one recording from another, for `SeparationRecord`.
std::string identity_of(const std::filesystem::path& recording);

/// The file of a source that plays one, as those of `separate` do.
inline const std::filesystem::path& stem_file(const Source& source) {
    return source.regions->front().asset.file();
}

/// A folder to separate into. Only what `separate` wrote there, and nobody has changed since, may be replaced
/// or removed.
class SeparationFolder {
public:
    /// With `force`, anything may be replaced.
    SeparationFolder(std::filesystem::path folder, bool force);

    const std::filesystem::path& path() const noexcept { return folder_; }
    std::filesystem::path scene_file() const { return folder_ / "scene.json"; }

    /// Whether it has a scene that is not known to be of this recording.
    bool holds_other_than(const std::filesystem::path& recording) const;

    /// Throws `Error` if something else is in the way.
    void claim(const std::filesystem::path& file) const;

    /// Removes the earlier stems that are not among `kept`.
    void remove_stems_but(const std::vector<std::filesystem::path>& kept) const;

private:
    bool is_own(const std::filesystem::path& file) const;

    std::filesystem::path folder_;
    bool force_;
    std::optional<SceneFile> earlier_; // without its sounds; nothing unless `separate` may have written it
    bool edited_ = false;
};

} // namespace acousma
