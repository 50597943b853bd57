#pragma once

#include "app/scene/calibration.hpp"

#include <filesystem>

namespace acousma {

/// Writes `file`, and the takes in a folder beside it. `room` is noted in it for the reader, if there is one.
void save_calibration(const CalibrationSession& session, const Room* room, const std::filesystem::path& file);

CalibrationSession load_calibration(const std::filesystem::path& file);

/// The files of its takes; none if it cannot be read.
std::vector<std::filesystem::path> takes_listed_in(const std::filesystem::path& file);

} // namespace acousma
