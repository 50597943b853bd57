#pragma once

#include "audio/files/scratch_file.hpp"

#include <vector>

namespace acousma {

/// Files that appear together or not at all, and never in the place of an input.
///
/// While a set exists, every `PendingFile` that its thread commits is only synced to the disk, and waits for
/// the set's own `commit`. So wrapping a command in a set makes it atomic, whatever code writes its files. A
/// nested set hands its files to the outer one.
class OutputSet {
public:
    explicit OutputSet(std::vector<std::filesystem::path> inputs = {});
    OutputSet(const OutputSet&) = delete;
    OutputSet& operator=(const OutputSet&) = delete;
    ~OutputSet();

    /// Checks that these can be written, before any work is done. Empty names are skipped. Throws `Error`.
    void expect(const std::vector<std::filesystem::path>& files) const;

    /// Where a file that waits can be read.
    std::filesystem::path waiting(const std::filesystem::path& target) const;

    /// Moves the files to their targets, in the order in which they were committed. Throws `Error`, or
    /// `Cancelled` after `abandon_outputs`.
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

/// For a program that is about to exit: waits for any set that is being committed, and stops all later ones.
void abandon_outputs();

} // namespace acousma
