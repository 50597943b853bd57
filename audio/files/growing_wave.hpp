#pragma once

#include "audio/core/units.hpp"

#include <filesystem>
#include <span>

namespace acousma {

/// A mono float WAV file that is valid after each `append`, for a recording that a crash must not lose.
/// Unlike every other file that is written, it has its name from the start. Every failure throws `Error`.
class GrowingWave {
public:
    /// The file must not exist. It begins with `silence` frames, which take no room on most file systems.
    GrowingWave(std::filesystem::path file, int rate, Frames silence);
    GrowingWave(const GrowingWave&) = delete;
    GrowingWave& operator=(const GrowingWave&) = delete;
    ~GrowingWave();

    const std::filesystem::path& file() const noexcept { return file_; }

    void append(std::span<const float> samples);

    /// Whether any process is still writing such a file.
    static bool is_growing(const std::filesystem::path& file);

private:
    void write_at(Frames place, std::string_view bytes) const;

    std::filesystem::path file_;
    int rate_;
    Frames frames_;
    int descriptor_;
};

} // namespace acousma
