#pragma once

#include "app/tasks/calibrating.hpp"

#include <filesystem>

namespace acousma {

struct CalibrateOptions {
    std::filesystem::path output;
    std::vector<std::size_t> outputs; ///< empty for those of the layout
    std::string layout;               ///< a preset or a file; empty for none
    Excitation excitation = Excitation::sweep;
    Wiring wiring;
    int rate = 48000;
    bool turn = false;
    std::size_t seats = 1;
    bool verify = false;
    bool simulate = false;
    bool force = false;  ///< let a simulation replace what is real
    std::string through; ///< a layout whose corrections the probe is played through

    TakeFiles files;
    std::filesystem::path session;
    RoomOptions room; ///< but for what the next two, and `layout`, give
    std::filesystem::path microphone_file;
    std::string target; ///< a preset or a file; empty for none
    std::optional<bool> own_ears;
    std::optional<std::size_t> left_channel; ///< one that the user knows is on their left
    std::filesystem::path responses;         ///< a folder for them; empty for none
    std::filesystem::path report;            ///< likewise, a page
};

void run_calibration(const CalibrateOptions& options);
void run_calibration_signal(const CalibrateOptions& options);
void run_calibration_analysis(const CalibrateOptions& options);
void run_verification(const CalibrateOptions& options);

} // namespace acousma
