#pragma once

#include "app/scene/calibration_result.hpp"

#include <filesystem>

namespace acousma {

/// Writes `file`, and the takes in a folder beside it. `result` is noted in it for the reader, if there is
/// one. A take that the file lists already is not written again.
void save_calibration(const CalibrationSession& session, const CalibrationResult* result,
                      const std::filesystem::path& file);

CalibrationSession load_calibration(const std::filesystem::path& file);

/// False too if it cannot be read.
bool is_simulated_calibration(const std::filesystem::path& file);

/// The files of its takes; none if it cannot be read.
std::vector<std::filesystem::path> takes_listed_in(const std::filesystem::path& file);

} // namespace acousma
