#pragma once

// All of the user's work, to the disk and back: a scene's file, and beside it the calibration's.

#include "app/formats/scene_file.hpp"

namespace acousma {

/// Returns the work with its sounds' files filled in. Live sources are left out. Throws `Error`.
Work save_work(Work work, const std::filesystem::path& file, const Progress& progress = {},
               StemStorage storage = StemStorage::compact, bool calibration_is_there = false);

/// A calibration that cannot be read is added to `notices`, and the rest still opens. Throws `Error`.
Work load_work(const std::filesystem::path& file, std::vector<std::string>& notices,
               const Progress& progress = {}, const Relocations& relocations = {});

} // namespace acousma
