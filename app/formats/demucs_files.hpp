#pragma once

// A model of HT Demucs as its makers publish it: a YAML file that lists networks, and beside it a safetensors
// file for each. All of these throw `Error`.

#include "analysis/songs/back_end.hpp"
#include "demucs/definition.hpp"

#include <optional>

namespace acousma {

struct DemucsList {
    std::vector<std::string> signatures;
    std::vector<std::vector<float>> weights; ///< [network][source]; empty if all count alike
    std::optional<Seconds> segment;          ///< replaces a network's own, if that is longer
};

DemucsList read_demucs_list(const std::filesystem::path& yaml);

/// `place` is the YAML file, or a folder that has just one.
SharedBackEnd load_demucs(const std::filesystem::path& place, demucs::Precision precision,
                          const Progress& progress);

} // namespace acousma
