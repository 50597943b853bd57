#include "audio/files/growing_wave.hpp"

#include "audio/core/checksum.hpp"
#include "audio/core/error.hpp"
#include "audio/files/pending_file.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

namespace acousma {

GrowingWave::GrowingWave(std::filesystem::path file, int rate, Frames silence)
    : file_(std::move(file)), rate_(rate), frames_(silence),
      descriptor_(open(file_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666)) {
    if (descriptor_ < 0)
        throw Error(file_, "cannot be written: " + system_error_text());
    flock(descriptor_, LOCK_EX);
}

GrowingWave::~GrowingWave() {
    close(descriptor_);
}

void GrowingWave::write_at(Frames place, std::string_view bytes) const {
    errno = ENOSPC; // which a short write means
    if (pwrite(descriptor_, bytes.data(), bytes.size(), place) != std::ssize(bytes))
        throw Error(file_, "cannot be written: " + system_error_text());
}

void GrowingWave::append(std::span<const float> samples) {
    constexpr Frames header = 44;
    constexpr Frames width = sizeof(float);
    constexpr int float_format = 3;
    write_at(header + frames_ * width, {reinterpret_cast<const char*>(samples.data()), samples.size_bytes()});
    frames_ += std::ssize(samples);
    const Frames size = std::min(frames_ * width, Frames{UINT32_MAX} - header);
    write_at(0, "RIFF" + bytes_of_number(size + header - 8, 4) + "WAVEfmt " + bytes_of_number(16, 4) +
                    bytes_of_number(float_format, 2) + bytes_of_number(1, 2) + bytes_of_number(rate_, 4) +
                    bytes_of_number(rate_ * width, 4) + bytes_of_number(width, 2) +
                    bytes_of_number(8 * width, 2) + "data" + bytes_of_number(size, 4));
}

bool GrowingWave::is_growing(const std::filesystem::path& file) {
    const int descriptor = open(file.c_str(), O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return false;
    const bool locked = flock(descriptor, LOCK_SH | LOCK_NB) != 0;
    close(descriptor);
    return locked;
}

} // namespace acousma
