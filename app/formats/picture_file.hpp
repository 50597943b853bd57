#pragma once

#include "analysis/informed/picture.hpp"

#include <filesystem>

namespace acousma {

/// PNG, JPEG, BMP, GIF or PGM, as shades of grey. Throws `Error`.
GreyPicture load_picture(const std::filesystem::path& file);

/// As PNG. Throws `Error`.
void save_picture(const GreyPicture& picture, const std::filesystem::path& file);

struct ColourPicture {
    std::size_t width;
    std::vector<std::uint32_t> pixels; ///< rows from the top; red is the lowest byte, and opacity the highest
};

/// From the bytes of a picture file, made smaller if it is wider or higher than `most`. Nothing if it is no
/// picture.
std::optional<ColourPicture> decode_picture(const std::string& bytes, std::size_t most);

} // namespace acousma
