#include "audio/files/pending_file.hpp"

#include "audio/core/error.hpp"
#include "audio/files/output_set.hpp"

#include <algorithm>
#include <map>
#include <mutex>

#include <unistd.h>

namespace acousma {
namespace fs = std::filesystem;
namespace {

/// The scratch file of every `PendingFile` there is.
struct PendingFiles {
    std::mutex mutex;
    std::map<fs::path, std::shared_ptr<ScratchFile>> by_path;
};

PendingFiles& pending_files() {
    static PendingFiles files;
    return files;
}

} // namespace

std::shared_ptr<ScratchFile> scratch_file_at(const fs::path& path) {
    const std::scoped_lock lock(pending_files().mutex);
    return pending_files().by_path.at(path);
}

PendingFile::PendingFile(fs::path target) : target_(std::move(target)) {
    auto file = std::make_shared<ScratchFile>(target_);
    destination_ = file->destination();
    scratch_ = file->path();
    const std::scoped_lock lock(pending_files().mutex);
    pending_files().by_path.emplace(scratch_, std::move(file));
}

PendingFile::~PendingFile() {
    const std::scoped_lock lock(pending_files().mutex);
    pending_files().by_path.erase(scratch_);
}

void PendingFile::write(std::string_view text) {
    const std::shared_ptr<ScratchFile> file = scratch_file_at(scratch_);
    if (ftruncate(file->descriptor(), 0) != 0 || lseek(file->descriptor(), 0, SEEK_SET) != 0)
        throw Error(target_, "cannot be written: " + system_error_text());
    file->write(text.data(), text.size());
    file->sync();
}

void PendingFile::commit() {
    const std::shared_ptr<ScratchFile> file = scratch_file_at(scratch_);
    file->sync();
    OutputSet alone;
    alone.add(file);
    alone.commit();
}

PendingFolder::PendingFolder(fs::path folder) : folder_(std::move(folder)) {
    std::error_code error;
    made_ = fs::create_directories(folder_, error);
    if (error)
        throw Error(folder_, "cannot be made a folder: " + error.message());
}

PendingFolder::~PendingFolder() {
    if (OutputSet* set = OutputSet::current(); made_ && set != nullptr) // its files may be waiting there
        set->remove_later_if_empty(folder_);
    else if (made_)
        rmdir(folder_.c_str());
}

void write_text_file(const fs::path& file, std::string_view text) {
    PendingFile pending(file);
    pending.write(text);
    pending.commit();
}

void require_readable(const fs::path& file) {
    std::error_code error;
    const fs::file_status status = fs::status(file, error);
    if (status.type() == fs::file_type::not_found)
        throw Error(file, "no such file");
    if (error)
        throw Error(file, "cannot be read: " + error.message());
    if (!fs::is_regular_file(status))
        throw Error(file, fs::is_directory(status) ? "is a folder, not a file" : "is not a regular file");
    if (access(file.c_str(), R_OK) != 0)
        throw Error(file, "cannot be read: " + system_error_text());
    if (fs::file_size(file, error) == 0)
        throw Error(file, "the file is empty");
}

void refuse_to_overwrite(const fs::path& input, const fs::path& output) {
    std::error_code ignored;
    if (fs::equivalent(input, output, ignored))
        throw Error(output, "is also an input, and will not be overwritten");
}

void refuse_same_output(const fs::path& first, const fs::path& second) {
    std::error_code ignored;
    if (!second.empty() && fs::weakly_canonical(fs::absolute(first), ignored) ==
                               fs::weakly_canonical(fs::absolute(second), ignored))
        throw Error(second, "is named for two different outputs");
}

std::string extension_of(const fs::path& file) {
    std::string extension = file.extension().string();
    std::ranges::transform(extension, extension.begin(), [](unsigned char c) { return std::tolower(c); });
    return extension;
}

std::string system_error_text() {
    return std::generic_category().message(errno);
}

} // namespace acousma
