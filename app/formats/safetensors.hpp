#pragma once

#include <filesystem>
#include <fstream>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace acousma {

/// A safetensors file of 16-bit or 32-bit floats. Every complaint is an `Error` that names it.
class TensorFile {
public:
    /// Reads only the header, and checks that the file holds all that this lists.
    explicit TensorFile(std::filesystem::path file);

    std::optional<std::string> metadata(const std::string& key) const;

    /// The values of a tensor, which must have this size and be finite.
    std::vector<float> take(const std::string& name, const std::vector<std::size_t>& size);

    /// The name of a tensor that has not been taken.
    std::optional<std::string> left_over() const;

private:
    struct Entry {
        std::vector<std::size_t> size;
        std::size_t value_bytes = 0;
        std::uint64_t first = 0; // bytes, from the start of the file
        std::uint64_t end = 0;
    };

    void read_header(const std::string& text, std::uint64_t file_size);

    std::filesystem::path file_;
    std::ifstream stream_;
    std::map<std::string, std::string> metadata_;
    std::map<std::string, Entry> entries_;
};

} // namespace acousma
