#include "audio/files/spool.hpp"

#include "audio/core/error.hpp"
#include "audio/core/samples.hpp"
#include "audio/files/pending_file.hpp"

#include <cstdlib>

#include <atomic>
#include <fmt/format.h>
#include <unistd.h>

namespace acousma {
namespace fs = std::filesystem;

namespace {

std::atomic<std::uint64_t> spooled_bytes = 0; // of every spool there is

double cache_gigabytes() {
    const char* setting = std::getenv("ACOUSMA_CACHE_GB");
    const double wanted = setting != nullptr ? std::strtod(setting, nullptr) : 0;
    return wanted > 0 ? wanted : 50;
}

} // namespace

class Spool::File {
public:
    File() {
        // The cache comes first because the temporary folder is often in memory.
        std::error_code ignored;
        for (const fs::path& folder :
             {xdg_folder("XDG_CACHE_HOME", ".cache"), fs::temp_directory_path(ignored)}) {
            folder_ = folder;
            fs::create_directories(folder, ignored);
            std::string name = (folder / "spool-XXXXXX").string();
            descriptor_ = mkstemp(name.data());
            if (descriptor_ >= 0) {
                unlink(name.c_str());
                return;
            }
        }
        throw Error(folder_, "cannot hold a working file: " + system_error_text());
    }
    File(const File&) = delete;
    File& operator=(const File&) = delete;
    ~File() {
        close(descriptor_);
        spooled_bytes -= size_;
    }

    void append(std::span<const float> samples) {
        const auto bytes = std::as_bytes(samples);
        if (static_cast<double>(spooled_bytes + bytes.size()) > 1e9 * cache_gigabytes())
            throw Error(
                folder_,
                fmt::format(
                    "the working audio would pass the cache's limit of {} GB; ACOUSMA_CACHE_GB sets it",
                    cache_gigabytes()));
        // By position, so that the next write goes over whatever a failed one has left.
        for (std::size_t done = 0; done < bytes.size();) {
            const ssize_t written =
                pwrite(descriptor_, &bytes[done], bytes.size() - done, static_cast<off_t>(size_ + done));
            if (written < 0)
                throw Error(folder_, "cannot hold the working audio: " + system_error_text());
            done += written;
        }
        size_ += bytes.size();
        spooled_bytes += bytes.size();
    }

    void read(std::size_t first_sample, std::span<float> samples) const {
        const auto offset = static_cast<off_t>(first_sample * sizeof(float));
        if (pread(descriptor_, samples.data(), samples.size_bytes(), offset) !=
            static_cast<ssize_t>(samples.size_bytes()))
            throw Error(folder_, "the working audio cannot be read back");
    }

private:
    fs::path folder_;
    int descriptor_ = -1;
    std::uint64_t size_ = 0;
};

namespace {

class SpooledClip : public Clip {
public:
    SpooledClip(std::shared_ptr<const Spool::File> file, int rate, std::size_t channels, Frames frames)
        : Clip(rate, channels, frames), file_(std::move(file)) {}

private:
    void fetch(Frames start, std::size_t count, Buffer& out, std::size_t offset) const override {
        std::vector<float> interleaved(count * channels());
        file_->read(start * channels(), interleaved);
        deinterleave(interleaved, out, offset);
    }

    std::shared_ptr<const Spool::File> file_;
};

} // namespace

Spool::Spool(int rate, std::size_t channels)
    : file_(std::make_shared<File>()), rate_(rate), channels_(channels) {}

void Spool::append(const Buffer& block, std::size_t count) {
    std::vector<float> interleaved(count * channels_);
    interleave(block, 0, interleaved);
    file_->append(interleaved);
    frames_ += static_cast<Frames>(count);
}

SharedClip Spool::clip() const {
    return std::make_shared<SpooledClip>(file_, rate_, channels_, frames_);
}

fs::path xdg_folder(const char* variable, const char* fallback) {
    if (const char* base = std::getenv(variable); base != nullptr && fs::path(base).is_absolute())
        return fs::path(base) / "acousma";
    const char* home = std::getenv("HOME");
    return (home != nullptr ? fs::path(home) : fs::temp_directory_path()) / fallback / "acousma";
}

} // namespace acousma
