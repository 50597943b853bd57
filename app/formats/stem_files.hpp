#pragma once

#include "app/formats/tag_file.hpp"
#include "audio/core/clip.hpp"
#include "audio/core/progress.hpp"

#include <list>

namespace acousma {

float peak_of(const Clip& clip);

/// The clip itself, or a resampled copy in the cache.
SharedClip at_rate(const SharedClip& clip, int rate);

/// Keeps letters of any script, and replaces what any file system or shell would take for syntax.
std::string safe_file_name(std::string name);

enum class StemStorage {
    exact,  ///< float WAV
    compact ///< 24-bit FLAC, unless a sound passes full scale or has more than two channels
};

/// A set of sound files in one folder, which appear together on `commit()` or not at all.
class StemFiles {
public:
    explicit StemFiles(std::filesystem::path folder, StemStorage storage = StemStorage::exact)
        : folder_(std::move(folder)), storage_(storage) {}

    /// Plans a file for `clip`, named after `name` and unlike any that exists, and returns its path.
    std::filesystem::path add(const std::string& name, SharedClip clip, const Tags& tags = {});

    void write(const Progress& progress);
    void commit();

private:
    std::filesystem::path folder_;
    StemStorage storage_;
    std::optional<PendingFolder> pending_folder_;
    std::vector<std::filesystem::path> files_;
    std::vector<SharedClip> clips_;
    std::list<TaggedWriter> writers_;
};

} // namespace acousma
