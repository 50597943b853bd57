#pragma once

#include "app/scene/calibration_result.hpp"

#include <filesystem>

namespace acousma {

/// Writes the verdict, the figures and the plots as one HTML page, which needs no other file and no script.
/// Throws `Error`.
void save_calibration_report(const CalibrationSession& session, const CalibrationResult& result,
                             const std::filesystem::path& file);

} // namespace acousma
