#pragma once

#include "app/formats/mix_file.hpp"
#include "app/tasks/project.hpp"

namespace acousma {

/// The file of a named mix, which need not exist.
std::filesystem::path file_of_mix(const std::string& name);
std::vector<std::string> named_mixes();

/// Remembers what the user does to songs, so that they are never asked to save it.
///
/// The controls of the parts and of the whole scene go into the one mix for all songs, unless the song has
/// its own. All other settings are kept for the song: see `SongMemory`. Only edits of its sounds are left
/// unsaved. A live input counts as a song, and a scene does not.
class MixKeeper {
public:
    explicit MixKeeper(Messages& messages);

    /// The mix for all songs.
    const PartMix& shared() const noexcept { return shared_; }

    /// Grows whenever `prepared` may give something else.
    std::uint64_t revision() const noexcept { return writes_; }

    /// A song as the user last had it. Anything else is returned as it is.
    Opened prepared(Opened opened);

    static bool applies_to(const Project& project) { return project.is_song() || project.scene().is_live(); }
    bool song_has_own_mix() const noexcept { return has_own_mix_; }

    /// Without one, the song goes back to the mix for all songs.
    void give_own_mix(Project& project, bool own);

    /// Replaces whichever mix the project has.
    void use(Project& project, const PartMix& mix);

    /// The project's mix. A song's includes the parts that it lacks.
    PartMix mix_in_use(const Project& project) const;

    /// Call once a frame, with whichever project is open.
    void update(Project& project);

    /// Writes what is still waiting. Failures are reported.
    void flush();

private:
    using Clock = std::chrono::steady_clock;

    void begin(const Project& project);
    void take_mix(Project& project);
    void remember(const Project& project);

    Messages* messages_;
    PartMix shared_;
    PartMix saved_shared_;
    std::uint64_t writes_ = 0;

    // Of the open project, as it was last seen.
    Id project_ = 0;
    std::uint64_t revision_ = 0;
    Scene scene_;
    std::optional<TimeRange> marked_;
    PartMix mix_;
    bool has_own_mix_ = false;

    std::function<void()> write_memory_; // empty unless there is something to write
    Clock::time_point changed_;
};

} // namespace acousma
