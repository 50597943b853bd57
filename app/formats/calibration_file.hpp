#pragma once

#include "analysis/calibration/room.hpp"

#include <filesystem>

namespace acousma {

/// Everything that a calibration was worked out from, so that it can be worked out again.
struct CalibrationSession {
    std::vector<Take> takes;
    RoomOptions options;
    std::string date; ///< ISO 8601, in UTC
    std::string output_device;
    std::string input_device;
};

std::string date_now();

/// Writes `file`, and the takes in a folder beside it. `room` is noted in it for the reader, if there is one.
void save_calibration(const CalibrationSession& session, const Room* room, const std::filesystem::path& file);

CalibrationSession load_calibration(const std::filesystem::path& file);

/// What the figures rest on and what is in doubt, a sentence each.
std::vector<std::string> remarks_on(const Room& room);

} // namespace acousma
