#pragma once

#include "analysis/noise/noise.hpp"
#include "analysis/resynthesis/resynthesis.hpp"
#include "analysis/sinusoids/analyse_partials.hpp"
#include "audio/partials/synthesis.hpp"

#include <filesystem>

namespace acousma {

struct PartialsCommand {
    std::filesystem::path input;
    std::filesystem::path output;
    std::filesystem::path residual;
    PartialsOptions analysis;
    std::filesystem::path side; ///< side information: read, or written if there is a `clean`
    std::filesystem::path clean;
    int bits = 5;
};
void run_partials(const PartialsCommand& options);

struct SynthCommand {
    std::filesystem::path input;
    std::filesystem::path output;
    double pitch = 0;
    double stretch = 1;
    bool stretch_vibrato = false;
    bool prune = false;
    std::optional<std::string> label;
    int rate = 0; ///< 0 for the analysed sound's
    SynthesisOptions synthesis;
};
void run_synth(const SynthCommand& options);

struct ResynthCommand {
    std::filesystem::path input;
    std::filesystem::path output;
    Resynthesis how;
};
void run_resynth(const ResynthCommand& options);

struct ModesCommand {
    std::filesystem::path input;
    std::filesystem::path output;
    Seconds start;
    Seconds length{0.1};
    std::size_t count = 30;
    double pitch = 0;
};
void run_modes(const ModesCommand& options);

struct NoiseCommand {
    std::filesystem::path input;
    std::filesystem::path output;
    NoiseMethod method = NoiseMethod::moments;
};
void run_noise(const NoiseCommand& options);

struct LabelCommand {
    std::filesystem::path input;
};
void run_label(const LabelCommand& options);

struct PictureCommand {
    std::filesystem::path input;
    std::filesystem::path output;
    std::filesystem::path hidden; ///< empty to read a picture instead
};
void run_picture(const PictureCommand& options);

} // namespace acousma
