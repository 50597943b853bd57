#pragma once

#include "analysis/informed/picture.hpp"

#include <filesystem>

namespace acousma {

/// PNG, JPEG, BMP, GIF or PGM, as shades of grey. Throws `Error`.
GreyPicture load_picture(const std::filesystem::path& file);

/// As PNG. Throws `Error`.
void save_picture(const GreyPicture& picture, const std::filesystem::path& file);

} // namespace acousma
