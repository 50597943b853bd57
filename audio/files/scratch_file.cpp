#include "audio/files/scratch_file.hpp"

#include "audio/core/error.hpp"
#include "audio/files/pending_file.hpp"

#include <array>
#include <atomic>
#include <csignal>
#include <cstdio>
#include <mutex>
#include <set>

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

namespace acousma {
namespace fs = std::filesystem;
namespace {

constexpr std::string_view hidden_prefix = ".acousma-";

fs::path hidden_name_in(const fs::path& folder) {
    static std::atomic<unsigned> serial = 0;
    return folder /
           (std::string(hidden_prefix) + std::to_string(getpid()) + "-" + std::to_string(serial++) + ".part");
}

/// A hidden file is abandoned if its process is gone and nobody, on any machine, has it locked.
void clear_abandoned_files(const fs::path& folder) {
    static std::mutex mutex;
    static std::set<fs::path> cleared;
    if (const std::scoped_lock lock(mutex); !cleared.insert(folder).second)
        return;
    std::error_code error;
    for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
         entry.increment(error)) {
        const std::string name = entry->path().filename();
        if (!name.starts_with(hidden_prefix) || !name.ends_with(".part"))
            continue;
        const auto process = static_cast<pid_t>(std::strtol(&name[hidden_prefix.size()], nullptr, 10));
        if (process <= 0 || (process != getpid() && (kill(process, 0) == 0 || errno != ESRCH)))
            continue;
        if (const int file = open(entry->path().c_str(), O_WRONLY | O_NONBLOCK | O_NOFOLLOW | O_CLOEXEC);
            file >= 0) {
            if (flock(file, LOCK_EX | LOCK_NB) == 0)
                unlink(entry->path().c_str());
            close(file);
        }
    }
}

/// As far as this user and the file system may.
void copy_permissions(const fs::path& from, int to) {
    struct stat old {};
    if (stat(from.c_str(), &old) != 0)
        return;
    const bool keeps_group = fchown(to, old.st_uid, old.st_gid) == 0 || fchown(to, -1, old.st_gid) == 0;
    fchmod(to, old.st_mode & (keeps_group ? 0777U : 0707U));
    constexpr const char* access_list = "system.posix_acl_access";
    std::array<char, 4096> list{};
    if (const ssize_t size = getxattr(from.c_str(), access_list, list.data(), list.size()); size > 0)
        fsetxattr(to, access_list, list.data(), size, 0);
}

bool exchange_files(const fs::path& a, const fs::path& b) {
    return renameat2(AT_FDCWD, a.c_str(), AT_FDCWD, b.c_str(), RENAME_EXCHANGE) == 0;
}

} // namespace

ScratchFile::ScratchFile(fs::path target) : target_(std::move(target)) {
    std::error_code error;
    destination_ = fs::weakly_canonical(fs::absolute(target_, error), error);
    if (error)
        throw Error(target_, "cannot be written: " + error.message());
    replaced_ = fs::exists(destination_, error);
    if (replaced_ && !fs::is_regular_file(destination_, error))
        throw Error(target_, "cannot be written: it is a folder or a device");
    if (replaced_ && access(destination_.c_str(), W_OK) != 0)
        fail();
    const fs::path folder = destination_.parent_path();
    clear_abandoned_files(folder);
    const mode_t mode = replaced_ ? 0600 : 0666;
    descriptor_ = open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, mode);
    if (descriptor_ < 0) {
        name_ = hidden_name_in(folder);
        descriptor_ = open(name_.c_str(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, mode);
    }
    if (descriptor_ < 0)
        fail();
    flock(descriptor_, LOCK_EX | LOCK_NB);
}

ScratchFile::~ScratchFile() {
    close(descriptor_);
    drop_name();
}

void ScratchFile::drop_name() noexcept {
    if (!name_.empty())
        unlink(name_.c_str());
    name_.clear();
}

fs::path ScratchFile::path() const {
    return "/proc/self/fd/" + std::to_string(descriptor_);
}

bool ScratchFile::write(const void* bytes, std::size_t count) noexcept {
    for (std::size_t done = 0; done < count && write_error_ == 0;)
        if (const ssize_t written =
                ::write(descriptor_, static_cast<const char*>(bytes) + done, count - done);
            written > 0)
            done += written;
        else if (written == 0 || errno != EINTR)
            write_error_ = written == 0 ? ENOSPC : errno;
    return write_error_ == 0;
}

void ScratchFile::check() const {
    if (errno = write_error_; write_error_ != 0)
        fail();
}

void ScratchFile::sync() {
    check();
    if (fsync(descriptor_) != 0 && errno != EINVAL) { // which says that the file system has no such thing
        write_error_ = errno;
        fail();
    }
}

void ScratchFile::give_name() {
    copy_permissions(destination_, descriptor_);
    if (!name_.empty())
        return;
    const fs::path name = hidden_name_in(destination_.parent_path());
    if (linkat(AT_FDCWD, path().c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) != 0)
        fail();
    name_ = name;
}

void ScratchFile::land() {
    std::error_code ignored;
    replaced_ = fs::is_regular_file(destination_, ignored);
    if (replaced_ && exchange_files(name_, destination_))
        return;
    if (std::rename(name_.c_str(), destination_.c_str()) != 0)
        fail();
    name_.clear();
}

void ScratchFile::take_back() noexcept {
    if (!replaced_)
        unlink(destination_.c_str());
    else if (!name_.empty())
        exchange_files(name_, destination_);
}

void ScratchFile::fail() const {
    throw Error(target_, "cannot be written: " + system_error_text());
}

} // namespace acousma
