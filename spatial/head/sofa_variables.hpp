#pragma once

#include <filesystem>
#include <vector>

namespace acousma {

/// The variables of a SOFA file (AES69) that free-field responses need, as they are stored. An absent one is
/// empty.
struct SofaVariables {
    /// Rows of three: one for all measurements, or one for each.
    struct Places {
        std::vector<float> values;
        bool spherical = false; ///< azimuth and elevation in degrees, and a distance; else x, y and z
    };

    std::size_t measurements = 0;
    std::size_t receivers = 0;
    std::size_t taps = 0;
    std::vector<float> responses;
    std::vector<float> delays; ///< in samples: one for each receiver, or for each response
    std::vector<float> rates;
    Places sources;
    Places ears;
    Places listener;
    Places view;
    Places up;
};

/// With libmysofa, which is quick to start. What that refuses, such as a dense file with very large chunks,
/// is read with the netCDF library. Throws `Error`.
SofaVariables read_sofa_variables(const std::filesystem::path& file);

} // namespace acousma
