#include "audio/files/pending_file.hpp"

#include "audio/core/error.hpp"

#include <algorithm>
#include <atomic>
#include <cstdio>
#include <memory>

#include <unistd.h>

namespace acousma {
namespace fs = std::filesystem;
namespace {

struct CloseStream {
    void operator()(std::FILE* stream) const { static_cast<void>(std::fclose(stream)); }
};
using OwnedFile = std::unique_ptr<std::FILE, CloseStream>;

} // namespace

PendingFile::PendingFile(fs::path target) : target_(std::move(target)) {
    static std::atomic<unsigned> serial = 0;
    std::error_code error;
    destination_ = fs::weakly_canonical(target_, error);
    if (error)
        throw Error(target_, "cannot be written: " + error.message());
    if (fs::exists(destination_, error) && !fs::is_regular_file(destination_, error))
        throw Error(target_, "cannot be written: it is a folder or a device");
    scratch_ = destination_.parent_path() /
               (".acousma-" + std::to_string(getpid()) + "-" + std::to_string(serial++) + ".part");
    if (!OwnedFile(std::fopen(scratch_.c_str(), "wb")))
        throw Error(target_, "cannot be written: " + system_error_text());
}

PendingFile::~PendingFile() {
    std::error_code ignored;
    fs::remove(scratch_, ignored);
}

void PendingFile::write(std::string_view text) {
    const OwnedFile stream(std::fopen(scratch_.c_str(), "wb"));
    if (!stream || std::fwrite(text.data(), 1, text.size(), stream.get()) != text.size() ||
        std::fflush(stream.get()) != 0 || fsync(fileno(stream.get())) != 0)
        throw Error(target_, "cannot be written: " + system_error_text());
}

void PendingFile::commit() {
    std::error_code error;
    fs::rename(scratch_, destination_, error);
    if (error)
        throw Error(target_, "cannot be written: " + error.message());
}

PendingFolder::PendingFolder(fs::path folder) : folder_(std::move(folder)) {
    std::error_code error;
    made_ = fs::create_directories(folder_, error);
    if (error)
        throw Error(folder_, "cannot be made a folder: " + error.message());
}

PendingFolder::~PendingFolder() {
    if (made_)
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
