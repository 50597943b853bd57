#pragma once

#include "analysis/calibration/room.hpp"
#include "app/engine/measurement.hpp"

#include <filesystem>

namespace acousma {

struct CalibrateOptions {
    std::filesystem::path output;
    std::size_t speakers = 0;
    Excitation excitation = Excitation::sweep;
    Wiring wiring;
    int rate = 48000;
    bool turn = false;

    std::filesystem::path probe;
    std::filesystem::path recording;
    std::filesystem::path turned;
    std::filesystem::path session;
    RoomOptions room;
    std::optional<std::size_t> left_channel; ///< one that the user knows is on their left
};

void run_calibration(const CalibrateOptions& options);
void run_calibration_signal(const CalibrateOptions& options);
void run_calibration_analysis(const CalibrateOptions& options);

} // namespace acousma
