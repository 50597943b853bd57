#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace acousma {

/// A file that appears whole or not at all. Write to `scratch()`, beside the target, then `commit()`.
/// Without a commit the scratch file is removed and whatever stood at the target is untouched.
class PendingFile {
public:
    /// Throws `Error` if the target's folder cannot be written to.
    explicit PendingFile(std::filesystem::path target);
    PendingFile(const PendingFile&) = delete;
    PendingFile& operator=(const PendingFile&) = delete;
    ~PendingFile();

    const std::filesystem::path& target() const noexcept { return target_; }
    const std::filesystem::path& scratch() const noexcept { return scratch_; }

    /// Makes `text` the whole content, and flushes it to the disk.
    void write(std::string_view text);
    void commit();

private:
    std::filesystem::path target_;
    std::filesystem::path destination_; // the target with links followed, so that a link stays one
    std::filesystem::path scratch_;
};

/// A folder for output, made if need be. If it was made here and ends up empty, it is removed again.
class PendingFolder {
public:
    explicit PendingFolder(std::filesystem::path folder);
    PendingFolder(const PendingFolder&) = delete;
    PendingFolder& operator=(const PendingFolder&) = delete;
    ~PendingFolder();

private:
    std::filesystem::path folder_;
    bool made_ = false;
};

/// Replaces `file` by `text`, whole or not at all.
void write_text_file(const std::filesystem::path& file, std::string_view text);

/// Throws `Error` with the cause unless `file` is a regular file that is readable and not empty.
void require_readable(const std::filesystem::path& file);

/// Throws `Error` if both paths lead to one file.
void refuse_to_overwrite(const std::filesystem::path& input, const std::filesystem::path& output);

/// The same for two outputs, which need not exist yet. The second may be empty.
void refuse_same_output(const std::filesystem::path& first, const std::filesystem::path& second);

/// The extension in lower case, with its dot.
std::string extension_of(const std::filesystem::path& file);

/// What the last failed system call on this thread said.
std::string system_error_text();

} // namespace acousma
