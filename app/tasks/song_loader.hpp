#pragma once

#include "app/tasks/jobs.hpp"
#include "app/tasks/opening.hpp"

namespace acousma {

/// Opens a song in the background, and can go on to separate it before it is due. Letting go of it stops the
/// work.
class SongLoader {
public:
    /// `label` is that of its job. A song's first seconds are in parts by the time that it has opened.
    SongLoader(Jobs& jobs, std::string label, const std::filesystem::path& file,
               const SongBackEnds& back_ends, const OpenOptions& options);
    SongLoader(const SongLoader&) = delete;
    SongLoader& operator=(const SongLoader&) = delete;

    /// Null until it has opened. It changes once more if `separate` finishes.
    const std::shared_ptr<const Opened>& opened() const noexcept { return opened_; }

    /// Why it could not be opened; empty unless that is so.
    const std::string& failure() const noexcept { return failure_; }

    /// Whether it is still opening. The user may cancel that.
    bool opening() const noexcept { return !opened_ && job_.running(); }

    /// Starts on the final stems, if it has opened and that has not been done.
    void separate();

private:
    Jobs* jobs_;
    std::shared_ptr<const Opened> opened_;
    std::string failure_;
    bool separating_ = false;
    Job job_;
};

} // namespace acousma
