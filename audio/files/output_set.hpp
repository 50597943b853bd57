#pragma once

#include "audio/files/scratch_file.hpp"

#include <vector>

namespace acousma {

/// Files that appear together or not at all, and never in the place of an input.
///
/// While one lasts, every `PendingFile` that its thread commits is only synced to the disk, and waits for the
/// set's own `commit`. So a command is made whole by putting a set round it, whatever writes its files. A set
/// within another hands its files on to that.
class OutputSet {
public:
    explicit OutputSet(std::vector<std::filesystem::path> inputs = {});
    OutputSet(const OutputSet&) = delete;
    OutputSet& operator=(const OutputSet&) = delete;
    ~OutputSet();

    /// Finds out now, and not after the work, whether these can be written. Empty names are passed over.
    /// Throws `Error`.
    void expect(const std::vector<std::filesystem::path>& files) const;

    /// Where a file that waits can be read.
    std::filesystem::path waiting(const std::filesystem::path& target) const;

    /// The files take their places in the order in which they were committed. Throws `Error`, or `Cancelled`
    /// after `abandon_outputs`.
    void commit();

    // For `PendingFile` and `PendingFolder`.

    /// The innermost of this thread, or null.
    static OutputSet* current() noexcept;
    void add(std::shared_ptr<ScratchFile> file);
    void remove_later_if_empty(const std::filesystem::path& folder);

private:
    void refuse_inputs(const std::filesystem::path& file) const;

    OutputSet* outer_;
    std::vector<std::filesystem::path> inputs_;
    std::vector<std::shared_ptr<ScratchFile>> files_;
    std::vector<std::filesystem::path> folders_;
};

/// For a program that is about to end: waits for any set that is taking its places, and lets no other do so.
void abandon_outputs();

} // namespace acousma
