#pragma once

#include "audio/core/buffer.hpp"

#include <filesystem>
#include <optional>
#include <string>

namespace acousma::test {

/// A new folder, removed with all it holds.
class Scratch {
public:
    Scratch();
    Scratch(const Scratch&) = delete;
    Scratch& operator=(const Scratch&) = delete;
    ~Scratch();

    std::filesystem::path operator/(const std::string& name) const { return folder_ / name; }
    std::filesystem::path text(const std::string& name, const std::string& content) const;
    std::filesystem::path sound(const std::string& name, const Buffer& samples,
                                int sample_rate = 44100) const;
    std::size_t file_count() const;

private:
    std::filesystem::path folder_;
};

std::string bytes_of(const std::filesystem::path& file);

/// Every channel, read by libsndfile alone.
Buffer samples_of(const std::filesystem::path& file);

std::filesystem::path fixture(const std::string& name);

/// A file of the reference data that may lie beside the checkout. If it does not, this says that the
/// test is skipped.
std::optional<std::filesystem::path> shared_file(const std::string& name);

} // namespace acousma::test
