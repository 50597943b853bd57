#pragma once

#include <filesystem>
#include <memory>

namespace acousma {

/// The file that a `PendingFile` writes to. It is in the target's folder but has no name, so nothing is left
/// of it however the program ends. On a file system without unnamed files it has a hidden name, and the next
/// write to that folder removes any that was abandoned. Every failure throws an `Error` that names the
/// target.
class ScratchFile {
public:
    /// As `cp` does, it refuses a target that is write-protected, and keeps the owner and the permissions of
    /// one that is not.
    explicit ScratchFile(std::filesystem::path target);
    ScratchFile(const ScratchFile&) = delete;
    ScratchFile& operator=(const ScratchFile&) = delete;
    ~ScratchFile();

    const std::filesystem::path& target() const noexcept { return target_; }

    /// The target with links followed, so that a link stays one.
    const std::filesystem::path& destination() const noexcept { return destination_; }

    int descriptor() const noexcept { return descriptor_; }

    /// A name under which this process can open it.
    std::filesystem::path path() const;

    /// Writes at the descriptor's position, and returns false on failure. From then on, `check` throws.
    bool write(const void* bytes, std::size_t count) noexcept;
    void check() const;

    // The steps by which it replaces the target, in order.
    void sync();
    void give_name();
    void land();

    /// Removes the file that it has replaced, or itself if it has not landed.
    void drop_name() noexcept;

    /// Undoes `land`, as far as the file system can.
    void take_back() noexcept;

private:
    [[noreturn]] void fail() const;

    std::filesystem::path target_;
    std::filesystem::path destination_;
    std::filesystem::path name_; // hidden; once it has landed, this is the file that it replaced
    int descriptor_ = -1;
    int write_error_ = 0;
    bool replaced_ = false;
};

/// The scratch file of the `PendingFile` whose `scratch()` is `path`. That class is released, and so cannot
/// gain a member to hold it.
std::shared_ptr<ScratchFile> scratch_file_at(const std::filesystem::path& path);

} // namespace acousma
