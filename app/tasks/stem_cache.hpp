#pragma once

#include "analysis/songs/back_end.hpp"
#include "app/formats/scene_storage.hpp"

namespace acousma {

/// The final stems of recordings, kept on the disk so that each is separated only once.
///
/// An entry is a folder with a scene and its stems, named by a hash of the recording's samples and of the
/// model. It counts only once its scene is there, which lands last. Two programs that write one entry write
/// the same bytes, and files that are open outlive their removal. So no lock is needed, and a kill leaves
/// nothing wrong. A cache that cannot be read or written is no error: it is merely empty. Any thread may use
/// it.
class StemCache {
public:
    /// With 0 it keeps nothing.
    explicit StemCache(double gigabytes = 0);

    /// What reading a file found, so that it need not be decoded again.
    struct KnownFile {
        AssetId recording;
        Notices notices;
    };

    /// By a hash of the file's bytes.
    std::optional<KnownFile> known_file(const std::filesystem::path& file) const;
    void note_file(const std::filesystem::path& file, const KnownFile& known) const;

    /// None if they are not kept. Their assets have no file, since they may go at any time.
    std::vector<Source> find(const AssetId& recording, const SongBackEnds& back_ends, const Tags& tags) const;
    void keep(const AssetId& recording, const SongBackEnds& back_ends, const std::vector<Source>& entities,
              const Progress& progress) const;

    std::uintmax_t bytes() const;

    /// Removes the entries that have been unused for longest, until there is room for `more` bytes.
    void trim(std::uintmax_t more = 0) const;
    void clear() const;

private:
    std::filesystem::path entry_for(const AssetId& recording, const SongBackEnds& back_ends) const;
    std::filesystem::path note_for(const std::filesystem::path& file) const;

    std::filesystem::path folder_;
    std::uintmax_t limit_;
};

} // namespace acousma
